package dev.starframe.internal.storage.text.value;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.starframe.internal.term.JavaValues;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/**
 * Parses JSON into values of the declared types, in the representation of {@code WireFormat}. It is
 * not thread-safe.
 */
public final class JsonValueParser {
  private static final int MAX_DEPTH = 200;
  private static final int MAX_NUMBER_LENGTH = 1000;
  private static final int MAX_CACHED_NAMES = 10_000;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxNumberLength(MAX_NUMBER_LENGTH)
                  .maxStringLength(Integer.MAX_VALUE)
                  .build())
          .build();

  /**
   * Is told about each field whose value cannot be parsed. If it does not throw, parsing continues
   * with the next field.
   */
  public interface ErrorReporter {
    void report(Field<?, ?> field, String text, ValueParseException failure)
        throws ValueParseException;
  }

  private interface ParseFunction<T> {
    T from(JsonParser json) throws IOException, ValueParseException;
  }

  private final ScalarParser scalars;
  private final List<JsonValueParser> columns;
  private final Map<String, String> normalizedNames = new HashMap<>();

  JsonValueParser(ScalarParser scalars) {
    this.scalars = scalars;
    this.columns = List.of();
  }

  /**
   * Creates a parser for the lines of a JSON Lines file, with one scalar parser for each declared
   * field.
   */
  public JsonValueParser(List<ScalarParser> columns) {
    this.scalars = ScalarParser.forMachineText(ReadOptions.NONE);
    this.columns = columns.stream().map(JsonValueParser::new).toList();
  }

  /**
   * Parses a text that holds exactly one JSON object, and returns the value of each field. A
   * missing key gives null.
   */
  public @Nullable Object[] parseObject(
      String text, List<? extends Field<?, ?>> fields, ErrorReporter reporter)
      throws ValueParseException {
    return parseSingleValue(
        text,
        json -> {
          if (json.currentToken() != JsonToken.START_OBJECT) {
            throw ValueParseException.of("is no JSON object. JSON Lines has one on each line");
          }
          return fields(json, fields, reporter);
        });
  }

  /**
   * Passes each string and number in a JSON object to the visitor, with the top-level key that it
   * is under. A number is passed as null.
   */
  public static void forEachScalar(String text, BiConsumer<String, @Nullable String> visitor)
      throws ValueParseException {
    var unused =
        parseSingleValue(
            text,
            json -> {
              String key = "";
              while (json.getParsingContext().getNestingDepth() > 0) {
                JsonToken token = json.nextToken();
                if (token == JsonToken.FIELD_NAME
                    && json.getParsingContext().getNestingDepth() == 1) {
                  key = json.currentName();
                } else if (token == JsonToken.VALUE_STRING || token.isNumeric()) {
                  visitor.accept(key, token.isNumeric() ? null : json.getText());
                }
              }
              return key;
            });
  }

  /** Whether a JSON object has the field's key, even if its value is null. */
  public boolean hasKey(String text, Field<?, ?> field) throws ValueParseException {
    return parseSingleValue(
        text,
        json -> {
          boolean isFound = false;
          while (json.nextToken() == JsonToken.FIELD_NAME) {
            isFound |= position(json.currentName(), List.of(field)) == 0;
            json.nextToken();
            json.skipChildren();
          }
          return isFound;
        });
  }

  Object parse(String text, ColumnType<?> type) throws ValueParseException {
    return parseSingleValue(text, json -> value(json, type));
  }

  private static <T> T parseSingleValue(String text, ParseFunction<T> parser)
      throws ValueParseException {
    try (JsonParser json = JSON.createParser(text)) {
      json.nextToken();
      T value = parser.from(json);
      if (json.nextToken() != null) {
        throw ValueParseException.of("holds more than one JSON value");
      }
      return value;
    } catch (StreamConstraintsException e) {
      throw ValueParseException.of(
          String.valueOf(e.getMessage()).contains("depth")
              ? "is nested more than " + MAX_DEPTH + " deep"
              : "has a number of more than "
                  + MAX_NUMBER_LENGTH
                  + " digits, or a key of more than 50000 characters");
    } catch (IOException e) {
      throw ValueParseException.of("is no complete JSON value");
    }
  }

  private @Nullable Object[] fields(
      JsonParser json, List<? extends Field<?, ?>> fields, ErrorReporter reporter)
      throws IOException, ValueParseException {
    var values = new @Nullable Object[fields.size()];
    var seen = new BitSet();
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      int position = position(json.currentName(), fields);
      json.nextToken();
      if (position < 0) {
        json.skipChildren();
        continue;
      }
      Field<?, ?> field = fields.get(position);
      String text = json.currentToken().isScalarValue() ? json.getText() : json.getText() + "...";
      int depth =
          json.getParsingContext().getNestingDepth()
              - (json.currentToken().isStructStart() ? 1 : 0);
      try {
        if (seen.get(position)) {
          throw ValueParseException.of("is the second value of that name in its object");
        }
        seen.set(position);
        values[position] =
            isNull(json, field.type())
                ? null
                : (columns.isEmpty() ? this : columns.get(position)).value(json, field.type());
      } catch (ValueParseException failure) {
        reporter.report(field, text, failure);
        while (json.getParsingContext().getNestingDepth() > depth) {
          json.nextToken();
        }
      }
    }
    return values;
  }

  private static boolean isNull(JsonParser json, ColumnType<?> type) throws IOException {
    return json.currentToken() == JsonToken.VALUE_NULL
        || (json.currentToken() == JsonToken.VALUE_STRING
            && !ScalarParser.isVerbatim(type)
            && ScalarParser.meansNull(json.getText().strip(), type));
  }

  private Object value(JsonParser json, ColumnType<?> type)
      throws IOException, ValueParseException {
    JsonToken token = json.currentToken();
    boolean fits =
        switch (type.kind()) {
          case LIST -> token == JsonToken.START_ARRAY;
          case MAP, RECORD -> token == JsonToken.START_OBJECT;
          case TEXT, CHAR, BYTES, ENUM, UUID -> token == JsonToken.VALUE_STRING;
          default -> token != null && token.isScalarValue();
        };
    if (!fits) {
      throw ValueParseException.notOfType(type);
    }
    return switch (type.kind()) {
      case LIST -> list(json, type.parts().get(0));
      case MAP -> map(json, type.parts().get(0), type.parts().get(1));
      case RECORD -> record(json, type.parts());
      default -> {
        // A JSON escape can produce an unpaired surrogate, which is not valid text.
        Optional<String> failure =
            type.kind() == ColumnType.Kind.TEXT
                ? JavaValues.whyUnstorable(json.getText(), type)
                : Optional.empty();
        if (failure.isPresent()) {
          throw ValueParseException.of(failure.get());
        }
        // Only a top-level string can be a number in a local format. All other numbers have a
        // decimal point.
        boolean isCell =
            token == JsonToken.VALUE_STRING && json.getParsingContext().getNestingDepth() == 1;
        yield (isCell ? scalars : scalars.withPoint())
            .parse(ScalarParser.isVerbatim(type) ? json.getText() : json.getText().strip(), type);
      }
    };
  }

  private Row[] list(JsonParser json, Field<?, ?> element) throws IOException, ValueParseException {
    var rows = new ArrayList<Row>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      rows.add(RowFactory.create(new @Nullable Object[] {part(json, element)}));
    }
    return rows.toArray(Row[]::new);
  }

  private Row[] map(JsonParser json, Field<?, ?> key, Field<?, ?> value)
      throws IOException, ValueParseException {
    var rows = new LinkedHashMap<Object, Row>();
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      Object name = scalars.withPoint().parse(json.currentName(), key.type());
      json.nextToken();
      if (rows.put(name, RowFactory.create(name, part(json, value))) != null) {
        throw ValueParseException.of("has a key twice");
      }
    }
    return rows.values().toArray(Row[]::new);
  }

  private Row record(JsonParser json, List<Field<?, ?>> parts)
      throws IOException, ValueParseException {
    @Nullable Object[] values =
        fields(
            json,
            parts,
            (field, text, failure) -> {
              throw failure.within(field.name());
            });
    for (int i = 0; i < values.length; i++) {
      if (values[i] == null && !parts.get(i).isOptional()) {
        throw ValueParseException.of("lacks its required " + parts.get(i).name());
      }
    }
    return RowFactory.create(values);
  }

  private @Nullable Object part(JsonParser json, Field<?, ?> part)
      throws IOException, ValueParseException {
    if (!isNull(json, part.type())) {
      return value(json, part.type());
    }
    if (part.isOptional()) {
      return null;
    }
    throw ValueParseException.of("holds a null");
  }

  private int position(String name, List<? extends Field<?, ?>> fields) {
    String normalizedName = normalized(name);
    for (int i = 0; i < fields.size(); i++) {
      if (normalized(fields.get(i).name()).equals(normalizedName)) {
        return i;
      }
    }
    return -1;
  }

  private String normalized(String name) {
    if (normalizedNames.size() > MAX_CACHED_NAMES) {
      normalizedNames.clear();
    }
    return normalizedNames.computeIfAbsent(name, Names::normalized);
  }
}
