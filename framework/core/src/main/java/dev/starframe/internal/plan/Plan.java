package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A step of a pipeline, with the steps before it. */
public interface Plan {
  Seq<Ref> columns();

  Seq<Plan> inputs();

  Plan withInputs(Seq<Plan> inputs);

  /** The columns of the inputs that are read to yield the wanted ones. */
  Set<Ref> needs(Set<Ref> wanted);

  /** A dataset that has the wanted columns, and perhaps more of {@link #columns}. */
  Dataset<Row> build(Translation build, Set<Ref> wanted);

  /** An estimate that errs on the large side, if the sources give one. */
  Option<Size> size();

  /** Whether the user has dropped rows, so that a reference to a missing one may be intended. */
  boolean isNarrowed();

  /** Whether it is certain that no two rows agree in these columns. */
  boolean isUniqueOn(Set<Ref> key);

  /** How a join repeats the column's values, if one does. */
  Option<Repetition> repetition(Ref column);

  /** The columns of {@link #history} from which the column is computed. */
  default Seq<Ref> definition(Ref column) {
    return Vector.of(column);
  }

  /** The steps before this one, including those that are already built. */
  default Seq<Plan> history() {
    return inputs();
  }

  /** Those of the columns that this plan has. */
  default Set<Ref> own(Set<Ref> columns) {
    return columns().filter(columns::contains).toSet();
  }

  default boolean has(Seq<Ref> columns) {
    return columns.forAll(columns()::contains);
  }

  /** Applies a change to every step, the earliest first. */
  default Plan transform(UnaryOperator<Plan> change) {
    return change.apply(withInputs(inputs().map(input -> input.transform(change))));
  }

  /** All steps, the earliest first. */
  default Seq<Plan> steps() {
    return history().flatMap(Plan::steps).append(this);
  }
}
