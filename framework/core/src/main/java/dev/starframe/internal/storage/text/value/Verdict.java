package dev.starframe.internal.storage.text.value;

import io.vavr.control.Option;

/**
 * How the values of a column answer a {@link Question}.
 *
 * @param way the one that they must follow, if they show one
 * @param evidence where it was seen, as a clause of a message
 */
public record Verdict(Ground ground, Option<Sign> way, String evidence) {
  /** What a verdict rests on. */
  public enum Ground {
    GIVEN,
    SHOWN,
    /** There is evidence both ways. */
    CONTESTED,
    NOTHING
  }

  public static final Verdict OPEN = new Verdict(Ground.NOTHING, Option.none(), "");

  /** The verdicts on one column. Asking may cost a pass over a part of the file. */
  public interface Judge {
    Verdict on(Question question);
  }

  public static Verdict given(Sign way) {
    return new Verdict(Ground.GIVEN, Option.of(way), "");
  }

  /** The way to read a value that shows this sign. It is empty if nothing tells. */
  Option<Sign> wayFor(Sign sign, Question question) throws Misfit {
    if (ground == Ground.GIVEN) {
      return way;
    }
    if (sign == question.unclear()) {
      if (ground == Ground.CONTESTED) {
        throw question.ambiguity(", since " + evidence);
      }
      return way;
    }
    if (way.isDefined() && way.get() != sign) {
      throw Misfit.ambiguous(
          "has %s, but %s. %s, or read such files one by one"
              .formatted(question.describe(sign), evidence, question.advice()));
    }
    return way.isDefined() ? way : Option.of(sign);
  }
}
