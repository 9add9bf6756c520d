package dev.starframe.report;

import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;

/**
 * Gives the library's other packages the package-private members of {@link Star} and {@link Audit}.
 * It is not part of the API. The members are kept off the public types so that an IDE does not
 * offer them.
 *
 * @hidden
 */
public final class ReportInternals {
  private ReportInternals() {}

  /**
   * Returns the lineage of a plan.
   *
   * @hidden
   */
  public static Star star(Tag<?> root, Plan plan) {
    return Star.of(root, plan);
  }

  /**
   * Returns the same star, whose OpenLineage events name this address as their output.
   *
   * @hidden
   */
  public static Star storedAt(Star star, LineageDatasetName address) {
    return star.storedAt(address);
  }

  /**
   * Runs the audit of each join in a plan.
   *
   * @hidden
   */
  public static Audit audit(ActionContext action, Plan plan) {
    return Audit.of(action, plan);
  }

  /**
   * Returns one HTML page for several outputs, given the names of their targets.
   *
   * @hidden
   */
  public static String page(Seq<Star> outputs, Seq<String> targets) {
    return HtmlPage.ofRun(outputs.map(Star::graph), targets);
  }
}
