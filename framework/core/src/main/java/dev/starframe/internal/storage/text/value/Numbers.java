package dev.starframe.internal.storage.text.value;

import dev.starframe.internal.term.Values;
import dev.starframe.schema.ColumnType;
import io.vavr.control.Option;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers with one decimal mark.
 *
 * @param settled whether an option or the data gave the mark. If not, the other mark is not taken
 *     for a thousands separator.
 */
public record Numbers(char mark, boolean settled) {
  public static final Numbers POINT = new Numbers('.', true);

  private static final int LONGEST = 400;
  private static final int DIGITS_OF_A_LONG = 18;
  private static final String OPTION = "Say decimalPoint() or decimalComma()";
  private static final Pattern SPACERS = Pattern.compile("[ '\\u00A0\\u2009\\u202F\\u2019]");
  private static final Pattern PLAIN =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,9})?");
  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9](\\d{0,2}(_\\d{3})+|\\d?(_\\d\\d)+_\\d{3})(\\.\\d*)?");
  private static final Pattern LONE_MARK = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

  /** The decimal mark, if only one of the two makes the text a number. */
  public static Option<Character> markOf(String text) {
    if (text.length() > LONGEST || (text.indexOf('.') < 0 && text.indexOf(',') < 0)) {
      return Option.none();
    }
    boolean point = plain(text, '.').isDefined();
    return point == plain(text, ',').isDefined() ? Option.none() : Option.of(point ? '.' : ',');
  }

  /** The value in wire form. */
  Object parse(String text, ColumnType<?> type) throws Misfit {
    return switch (type.kind()) {
      case FLOAT, DOUBLE -> real(text, type);
      case DECIMAL -> decimal(exact(text, type), type);
      default -> whole(text, type);
    };
  }

  private Object whole(String text, ColumnType<?> type) throws Misfit {
    BigDecimal number = exact(text, type);
    if (number.scale() != 0) {
      if (number.scale() < 0 && number.precision() > 1 && text.indexOf(mark) >= 0) {
        throw Misfit.of("looks like a long number that a spreadsheet has rounded");
      }
      if (number.stripTrailingZeros().scale() > 0) {
        throw Misfit.isNo(type);
      }
    }
    try {
      return switch (type.kind()) {
        case BYTE -> (Object) number.byteValueExact();
        case SHORT -> (Object) number.shortValueExact();
        case INT -> (Object) number.intValueExact();
        default -> (Object) number.longValueExact();
      };
    } catch (ArithmeticException e) {
      throw Misfit.of("is too large for " + type);
    }
  }

  private static BigDecimal decimal(BigDecimal number, ColumnType<?> type) throws Misfit {
    Optional<String> misfit = Values.misfit(number, type);
    if (misfit.isPresent()) {
      throw Misfit.of(misfit.get());
    }
    return (number.signum() == 0 ? BigDecimal.ZERO : number)
        .setScale(type.scale(), RoundingMode.UNNECESSARY);
  }

  private Object real(String text, ColumnType<?> type) throws Misfit {
    String spelled =
        Character.isDigit(text.charAt(text.length() - 1))
            ? ""
            : switch (text.toLowerCase(Locale.ROOT)) {
              case "nan" -> "NaN";
              case "inf", "+inf", "infinity", "+infinity" -> "Infinity";
              case "-inf", "-infinity" -> "-Infinity";
              default -> "";
            };
    String digits =
        !spelled.isEmpty()
            ? spelled
            : simple(text) != null ? text.replace(mark, '.') : normalized(text, type);
    Number value =
        type.kind() == ColumnType.Kind.FLOAT
            ? (Number) Float.parseFloat(digits)
            : (Number) Double.parseDouble(digits);
    if (spelled.isEmpty() && Double.isInfinite(value.doubleValue())) {
      throw Misfit.of("is too large for " + type);
    }
    return value;
  }

  private BigDecimal exact(String text, ColumnType<?> type) throws Misfit {
    BigDecimal simple = simple(text);
    return simple != null ? simple : new BigDecimal(normalized(text, type));
  }

  /**
   * Nearly all cells are a few digits with perhaps a sign and the mark, and need no regular
   * expression.
   */
  private @Nullable BigDecimal simple(String text) {
    long unscaled = 0;
    int digits = 0;
    int beforeMark = -1;
    boolean negative = text.charAt(0) == '-';
    for (int i = negative ? 1 : 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9' && digits < DIGITS_OF_A_LONG) {
        unscaled = unscaled * 10 + (c - '0');
        digits++;
      } else if (c == mark && beforeMark < 0) {
        beforeMark = digits;
      } else {
        return null;
      }
    }
    return digits == 0
        ? null
        : BigDecimal.valueOf(
            negative ? -unscaled : unscaled, beforeMark < 0 ? 0 : digits - beforeMark);
  }

  private String normalized(String text, ColumnType<?> type) throws Misfit {
    if (text.length() > LONGEST) {
      throw Misfit.isNo(type);
    }
    Option<String> plain = plain(text, mark);
    if (plain.isEmpty()) {
      if (markOf(text).isEmpty()) {
        throw Misfit.isNo(type);
      }
      String reason =
          "has another decimal mark than the '" + mark + "' that this file is read with";
      throw settled ? Misfit.of(reason) : Misfit.ambiguous(reason + ". " + OPTION);
    }
    boolean whole =
        type.scale() == 0
            && type.kind() != ColumnType.Kind.FLOAT
            && type.kind() != ColumnType.Kind.DOUBLE;
    if (!settled && LONE_MARK.matcher(text).matches() && !(whole && mark == '.')) {
      throw Misfit.ambiguous("may have a decimal mark or a thousands separator. " + OPTION);
    }
    return plain.get();
  }

  /** The number as Java spells it. */
  private static Option<String> plain(String text, char mark) {
    String signed =
        text.startsWith("(") && text.endsWith(")")
            ? "-" + text.substring(1, text.length() - 1)
            : text.replace('\u2212', '-');
    if (signed.indexOf('_') >= 0) {
      return Option.none();
    }
    String marked =
        SPACERS
            .matcher(signed)
            .replaceAll("_")
            .replace(mark == '.' ? ',' : '.', '_')
            .replace(mark, '.');
    return Option.when(
        PLAIN.matcher(marked).matches() || GROUPED.matcher(marked).matches(),
        () -> marked.replace("_", ""));
  }
}
