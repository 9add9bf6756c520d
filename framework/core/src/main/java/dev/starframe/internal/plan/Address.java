package dev.starframe.internal.plan;

/** Where a dataset is, by the naming rules of OpenLineage. */
public record Address(String namespace, String name) {
  public static Address inMemory(String name) {
    return new Address("inmemory://", name);
  }
}
