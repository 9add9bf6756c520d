package dev.starframe.internal.translate;

import dev.starframe.internal.plan.Assignment;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.text.Spelling;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;

/** One translation of a plan to Spark. It gives each column a plain name that no other has. */
public final class Translation {
  private static final Pattern UNSAFE = Pattern.compile("[^a-z0-9_]");

  private final Map<Ref, String> names = new HashMap<>();
  private final HashSet<String> taken = new HashSet<>();
  private final LinkedHashSet<String> notes = new LinkedHashSet<>();
  private final Lazy<Long> broadcastLimit;

  public Translation(SparkSession spark) {
    this.broadcastLimit = Lazy.of(() -> Spark.bytes(spark, "spark.sql.autoBroadcastJoinThreshold"));
  }

  /** Builds the input with those of the columns that it has. */
  public Dataset<Row> of(Plan input, Set<Ref> columns) {
    return input.build(this, input.own(columns));
  }

  public String name(Ref column) {
    return names.computeIfAbsent(column, ref -> freshName(ref.toString()));
  }

  public String freshName(String hint) {
    String plain = UNSAFE.matcher(Spelling.snakeCase(hint)).replaceAll("_");
    String name = plain;
    for (int i = 2; !taken.add(name); i++) {
      name = plain + "_" + i;
    }
    return name;
  }

  public Column column(Ref column) {
    return Spark.column(name(column));
  }

  /** The term, evaluated on the rows of a built dataset. */
  public Column column(Term term, Dataset<Row> rows) {
    return column(term, rows, this::column);
  }

  public Column column(Term term, Dataset<Row> rows, Function<Ref, Column> columns) {
    return term.toColumn(
        new Term.Resolver() {
          @Override
          public Column column(Ref ref) {
            return columns.apply(ref);
          }

          @Override
          public DataType typeOf(Call foreign) {
            return rows.select(
                    foreign.function().apply(foreign.operands().map(it -> it.toColumn(this))))
                .schema()
                .fields()[0]
                .dataType();
          }
        });
  }

  public Seq<Column> columns(Seq<? extends Term> terms, Dataset<Row> rows) {
    return terms.map(term -> column(term, rows));
  }

  public Seq<Column> assigned(Seq<Assignment> assignments, Dataset<Row> rows) {
    return assignments.map(
        assignment -> column(assignment.value(), rows).as(name(assignment.column())));
  }

  /** Adds a sentence to the explanation. */
  public void note(String sentence) {
    notes.add(sentence);
  }

  public Seq<String> notes() {
    return Vector.ofAll(notes);
  }

  /**
   * Whether these columns of the plan are known to be within the session's limit for a broadcast.
   */
  public boolean fitsBroadcast(Plan plan, Set<Ref> columns) {
    return plan.size()
        .exists(
            size -> size.fits(broadcastLimit.get(), plan.own(columns).toVector(), plan.columns()));
  }
}
