package dev.starframe.internal.translate;

import dev.starframe.fault.MissingRowException;
import dev.starframe.fault.StarframeException;
import dev.starframe.internal.analysis.SensitiveColumns;
import dev.starframe.internal.lookup.LookupManager;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.PlanInputs;
import dev.starframe.internal.relation.BoundRelation;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.text.Normalizer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/**
 * Adds a hint to a {@link MissingRowException} if the dimension has a key that differs from the
 * missing one only in letter case, whitespace or character width, such as "DE" for "de ".
 */
final class SimilarKeySearch {
  static final String DIFFERENCE = "only in letter case, blanks or character width";

  /** The full-width and half-width characters that normalize to a single other character. */
  private static final String WIDTH_VARIANTS =
      Vector.rangeClosed('\uFF01', '\uFFEE')
          .appendAll(Vector.rangeClosed('\u3131', '\u318E'))
          .filter(c -> normalForm(c).length() == 1 && normalForm(c).charAt(0) != c)
          .mkString();

  private static final String NORMAL_FORMS =
      Vector.ofAll(WIDTH_VARIANTS.toCharArray()).map(SimilarKeySearch::normalForm).mkString();

  /** The kana with a voicing mark, which their half-width forms write as a second character. */
  private static final Seq<Character> VOICED_KANA =
      Vector.rangeClosed('\u30A1', '\u30FA').filter(c -> decomposed(c).length() == 2);

  private SimilarKeySearch() {}

  private static String decomposed(char c) {
    return Normalizer.normalize(String.valueOf(c), Normalizer.Form.NFD);
  }

  /** Replaces each voiced kana by its base and its mark. */
  private static Column withKanaDecomposed(Column text) {
    Column marked =
        VOICED_KANA
            .groupBy(c -> decomposed(c).charAt(1))
            .foldLeft(
                text,
                (all, ofMark) ->
                    functions.regexp_replace(
                        all, ofMark._2().mkString("[", "", "]"), "$0" + ofMark._1()));
    return functions.translate(
        marked, VOICED_KANA.mkString(), VOICED_KANA.map(c -> decomposed(c).charAt(0)).mkString());
  }

  private static String normalForm(char c) {
    return Normalizer.normalize(String.valueOf(c), Normalizer.Form.NFKC);
  }

  /** Normalizes a key's text, so that similar keys become equal. */
  static Column normalized(Column text) {
    return functions.lower(
        functions.upper(
            functions.regexp_replace(
                functions.translate(
                    withKanaDecomposed(text),
                    WIDTH_VARIANTS + "\u309B\u309C",
                    NORMAL_FORMS + "\u3099\u309A"),
                "[\\s\\p{Z}\\p{Cf}]",
                "")));
  }

  /**
   * Returns the exception with the hint, or unchanged if there is no similar key. The search runs a
   * job over the dimension's keys.
   */
  static StarframeException withHint(SparkSession spark, Plan plan, MissingRowException missing) {
    // An exception from a nested action has been here before, and may have the hint already.
    if (missing.values().isEmpty() || missing.similarKey().isPresent()) {
      return missing;
    }
    ActionContext action = ActionContext.on(plan, LookupManager.disabled(spark));
    SensitiveColumns sensitiveColumns = SensitiveColumns.of(plan);
    return Try.of(
            () ->
                PlanInputs.steps(action.versioned(plan))
                    .filter(JoinStep.class::isInstance)
                    .map(JoinStep.class::cast)
                    .filter(
                        join ->
                            mayRaise(join, missing)
                                && !join.relation()
                                    .to()
                                    .keys()
                                    .exists(sensitiveColumns::isSensitive))
                    .iterator()
                    .flatMap(
                        join ->
                            new JoinAudit(action, join, sensitiveColumns)
                                .findSimilarKey(Vector.ofAll(missing.values()))
                                .map(key -> withKey(missing, key, join.relation().to().label())))
                    .headOption())
        .getOrElse(Option.none())
        .getOrElse(missing);
  }

  private static StarframeException withKey(
      MissingRowException missing, String key, String dimension) {
    String hint = " The key '%s' of %s differs from it %s.".formatted(key, dimension, DIFFERENCE);
    var hinted =
        new MissingRowException(
            missing.getMessage() + hint,
            missing.dataset(),
            missing.columns(),
            missing.values(),
            key);
    Vector.of(missing.getSuppressed()).forEach(hinted::addSuppressed);
    missing.writeOutcome().ifPresent(hinted::initWriteOutcome);
    return hinted;
  }

  private static boolean mayRaise(JoinStep join, MissingRowException missing) {
    BoundRelation relation = join.relation();
    return relation.from().label().equals(missing.dataset())
        && Term.refs(relation.fromTerms()).map(ColumnRef::name).asJava().equals(missing.columns())
        && hasTextKey(relation);
  }

  static boolean hasTextKey(BoundRelation relation) {
    return relation.to().keys().exists(key -> key.type().kind() == ColumnType.Kind.TEXT);
  }
}
