package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.text.value.ValueFormatter;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.translate.DuplicateKeyCheck;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * A type 2 dimension, which has one row for each version of a member.
 *
 * @param openEnd the end of a current version; null unless the history has a far date
 * @param tracked the columns whose change opens a version; empty if all do
 */
public record HistoryModel(
    Tag<?> tag,
    ColumnRef start,
    ColumnRef end,
    Literal openEnd,
    Seq<ColumnRef> tracked,
    Option<ColumnRef> surrogateKey)
    implements ChangeModel {
  @Override
  public Seq<ColumnRef> memberKey() {
    return ColumnRef.keyOf(tag).remove(start);
  }

  @Override
  public Seq<ColumnRef> order() {
    return Vector.of(start);
  }

  @Override
  public Seq<ColumnRef> values() {
    return ColumnRef.allOf(tag).removeAll(ColumnRef.keyOf(tag)).remove(end).removeAll(surrogateKey);
  }

  @Override
  public Seq<ColumnRef> hiddenValues() {
    return values();
  }

  Seq<ColumnRef> trackedValues() {
    return tracked.isEmpty() ? values() : tracked;
  }

  /** Returns the end of a current version, as it is stored. */
  Column storedOpenEnd() {
    return openEnd.toColumn().cast(end.type().sparkType());
  }

  /** Returns a stored version's end, or null if the version is current. */
  Column actualEnd() {
    return when(not(ChangeRows.column(end).eqNullSafe(storedOpenEnd())), ChangeRows.column(end));
  }

  /** Returns the time, with a check that it is before the far date. */
  Column beforeOpenEnd(Column time) {
    Column error =
        DataFault.in(DataFault.Kind.BAD_VALUE, start)
            .raise(
                tag + " has a change at ",
                time,
                start.isSensitive(),
                ", which is not before " + openEnd + ", where its current versions end.");
    return openEnd.value() == null ? time : when(time.geq(storedOpenEnd()), error).otherwise(time);
  }

  @Override
  public Dataset<Row> effects(ChangeInputs inputs) {
    return new VersionSplitter(this).effects(new MemberTimelines(this, inputs).changes());
  }

  /**
   * Returns the surrogate key of a new version. It is a hash of the text of the key's parts, so
   * that it stays the same if a column gets a wider type.
   */
  Column newSurrogateKey() {
    Seq<Column> texts =
        memberKey()
            .append(start)
            .map(part -> ValueFormatter.of(ChangeRows.column(part), part.type()));
    return functions.xxhash64(functions.to_json(functions.array(SparkUtil.array(texts))));
  }

  @Override
  public void validate(Dataset<Row> upserted, long count, Dataset<Row> stored) {
    if (surrogateKey.isDefined()) {
      ColumnRef surrogate = surrogateKey.get();
      Column[] identity = ChangeRows.columns(ColumnRef.keyOf(tag).prepend(surrogate));
      Dataset<Row> taken =
          stored
              .select(identity)
              .join(
                  SparkUtil.broadcastIfSmall(upserted.select(ChangeRows.column(surrogate)), count),
                  new String[] {surrogate.name()},
                  "left_semi");
      DuplicateKeyCheck.checkedByName(
              upserted.select(identity).union(taken).distinct(),
              Vector.of(surrogate),
              ", but a surrogate key identifies one version. Give the stored version another key.")
          .count();
    }
  }
}
