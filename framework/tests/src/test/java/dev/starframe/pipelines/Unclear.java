package dev.starframe.pipelines;

/** The manual allows several results for this step on these rows, so another step is drawn. */
final class Unclear extends RuntimeException {
  private Unclear() {
    super(null, null, false, false);
  }

  static void unless(boolean clear) {
    if (!clear) {
      throw new Unclear();
    }
  }
}
