package dev.starframe.pipelines;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.Projection;
import dev.starframe.QualityRule;
import dev.starframe.expr.Output;
import dev.starframe.lineage.Nil;
import dev.starframe.pipelines.Formula.Domain;
import dev.starframe.pipelines.FrameSchema.Trait;
import dev.starframe.schema.Tag;
import io.vavr.control.Try;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Draws the steps of one frame that neither join nor aggregate. */
record RowSteps(RandomChoices random, Pipeline input) {
  private AnnotatedDataFrame<Object, Nil> frame() {
    return input.frame();
  }

  private FrameSchema shape() {
    return input.shape();
  }

  Pipeline filter() {
    return filter(input.formulas(random).condition(random.below(3)));
  }

  private Pipeline filter(Formula condition) {
    return input.then(
        "filter(" + condition + ")",
        frame().filter(condition.bool()),
        shape().with(Trait.FILTERED),
        (rows, repair, position) ->
            rows.stream().filter(row -> condition.holds(row, repair)).toList());
  }

  /** A check runs its job at once, so it is drawn only where that cannot fail. */
  Pipeline check() {
    Formula condition = input.formulas(random).condition(random.below(3));
    Pipeline filtered = filter(condition);
    AmbiguousStepException.unless(!filtered.isBroken());
    var attempt =
        Try.of(() -> frame().check(QualityRule.of("drawn", condition.bool()).settingAside()));
    // The model does not know which divisions this setting refuses.
    AmbiguousStepException.unless(
        attempt.isSuccess()
            || !String.valueOf(attempt.getCause().getMessage())
                .contains("allowPrecisionLoss=false"));
    var checked = attempt.get();
    int passing = filtered.outcomes().get(0).size();
    int failing = input.outcomes().get(0).size() - passing;
    assertThat(
            List.of(
                checked.counts().passed(), checked.counts().setAside(), checked.setAside().count()))
        .as(filtered.story())
        .containsExactly((long) passing, (long) failing, (long) failing);
    return filtered.then("as a rule", checked.passed(), filtered.shape());
  }

  Pipeline withColumn() {
    Formulas formulas = input.formulas(random);
    Formula value = formulas.required(formulas.anyType(), random.below(3));
    var derived = frame().withColumn(newName(), value.operand());
    var column =
        new Attribute(
            derived.column().toString(), null, value.type(), derived.column(), value.isJoined());
    return input.then(
        "withColumn(%s, %s)".formatted(column.name(), value),
        derived.frame(),
        shape().adding(List.of(column)),
        (rows, repair, position) ->
            rows.stream()
                .map(row -> row.and(ModelRow.of(List.of(column), List.of(value.cell(row, repair)))))
                .toList());
  }

  String newName() {
    return "d" + random.below(Integer.MAX_VALUE);
  }

  Pipeline project(Tag<Object> tag) {
    Formulas formulas = input.formulas(random);
    var projection = Projection.project(tag, frame());
    var values = new ArrayList<Formula>();
    var columns = new ArrayList<Attribute>();
    for (Attribute column : Attribute.allOf(tag)) {
      Formula drawn = random.oneIn(3) ? formulas.column(column.type()) : sameField(column);
      Formula value =
          random.oneIn(8)
              ? formulas.required(column.type(), 1)
              : column.isOptional() ? drawn : formulas.present(drawn);
      projection =
          projection.set(values.size(), Datasets.<Output<Object, Nil, ?, ?>>cast(value.operand()));
      values.add(stored(value));
      columns.add(column.joined(value.isJoined()));
    }
    return input.then(
        "project(%s%s)".formatted(tag, values),
        projection.build(),
        shape().blurred().becoming(tag, columns),
        (rows, repair, position) ->
            rows.stream()
                .map(
                    row ->
                        ModelRow.of(
                                columns,
                                values.stream().map(value -> value.cell(row, repair)).toList())
                            .ranked(row.rank()))
                .toList());
  }

  /** A column of the same name in any dataset, so that keys often stay keys. */
  Formula sameField(Attribute column) {
    String field = column.name().substring(column.name().indexOf('.'));
    return Formula.of(
        random.among(
            shape().columns().stream().filter(other -> other.name().endsWith(field)).toList()));
  }

  /** The value as its column holds it. */
  static Formula stored(Formula value) {
    return Formula.of(
        value.type(),
        value.operand(),
        line -> stored(value.type(), value.java().apply(line)),
        value);
  }

  static Object stored(Domain type, Object value) {
    return value instanceof BigDecimal decimal
        ? (type == Domain.PRICE
            ? Formulas.fitting(decimal, 9, 2)
            : Formulas.fitting(decimal, 38, 18))
        : value;
  }

  Pipeline root() {
    List<Attribute> columns = shape().rootColumns();
    return input.then(
        "root()",
        frame().root(),
        shape().becoming(shape().root(), columns),
        (rows, repair, position) -> renamed(rows, columns, columns));
  }

  Pipeline inRole() {
    AmbiguousStepException.unless(
        shape().root().equals(Datasets.BEE) && !shape().datasets().contains(Datasets.QUEEN));
    List<Attribute> root = shape().rootColumns();
    List<Attribute> role = Attribute.allOf(Datasets.QUEEN);
    List<Attribute> columns =
        shape().columns().stream()
            .map(it -> root.contains(it) ? role.get(root.indexOf(it)).joined(it.joined()) : it)
            .toList();
    return input.then(
        "as(Queen)",
        frame().as(Datasets.QUEEN),
        new FrameSchema(Datasets.QUEEN, columns, shape().absent(), shape().blurred().traits()),
        (rows, repair, position) -> renamed(rows, shape().columns(), columns));
  }

  private static List<ModelRow> renamed(
      List<ModelRow> rows, List<Attribute> from, List<Attribute> to) {
    return rows.stream()
        .map(row -> ModelRow.of(to, from.stream().map(row::cell).toList()).ranked(row.rank()))
        .toList();
  }

  Pipeline sortBy() {
    Sorting first = Sorting.draw(random, input);
    Sorting second = Sorting.draw(random, input);
    return input.then(
        "sortBy(%s, %s)".formatted(first, second),
        frame().sortBy(first.key(), second.key()),
        shape().with(Trait.SORTED),
        (rows, repair, position) -> Sorting.ranked(rows, List.of(first, second), repair));
  }

  Pipeline limit() {
    int count = random.of(0, 1, 2, 2, 3, 3, 4, 20);
    return input.then(
        "limit(" + count + ")",
        frame().limit(count),
        shape().with(Trait.FILTERED),
        (rows, repair, position) -> {
          boolean cuts = count > 0 && count < rows.size();
          AmbiguousStepException.unless(
              !cuts
                  || (shape().is(Trait.SORTED)
                      && rows.get(count - 1).rank() < rows.get(count).rank()));
          return rows.stream().limit(count).toList();
        });
  }

  Pipeline distinct() {
    List<Attribute> columns = shape().columns();
    return input.then(
        "distinct()",
        frame().distinct(),
        shape().without(Trait.SORTED),
        (rows, repair, position) ->
            groups(rows, row -> row.values(columns)).stream()
                .map(
                    equal ->
                        ModelRow.of(
                            columns,
                            columns.stream()
                                .map(
                                    column ->
                                        Cell.merged(
                                            equal.stream().map(row -> row.cell(column)).toList()))
                                .toList()))
                .toList());
  }

  static Collection<List<ModelRow>> groups(
      List<ModelRow> rows, Function<ModelRow, List<Object>> key) {
    return rows.stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  Pipeline union() {
    if (random.oneIn(2)) {
      Formula column = input.formulas(random).present(input.formulas(random).column(Domain.INT));
      IntFunction<Pipeline> part =
          value ->
              filter(
                  Formula.of(
                      Domain.BOOLEAN,
                      column.expr().is(value),
                      row -> column.java().apply(row).equals(value),
                      column));
      return new RowSteps(random, part.apply(random.below(2)))
          .union(part.apply(1 + random.below(2)), input);
    }
    return union(random.oneIn(2) ? input : filter(), input);
  }

  private Pipeline union(Pipeline other, Pipeline common) {
    FrameSchema shape = other.shape().blurred().without(Trait.SORTED);
    UnaryOperator<Cell.Source> united =
        source ->
            source.kind() == Cell.Source.Kind.ROOT
                ? new Cell.Source(source.row(), Cell.Source.Kind.UNTRACKED)
                : source;
    return input
        .meeting(other)
        .then(
            "union(earlier" + other.story().substring(common.story().length()).strip() + ")",
            frame().union(other.frame()),
            shape,
            (rows, repair, position) ->
                Stream.concat(rows.stream(), other.outcomes().get(position).stream())
                    .map(row -> row.mapped(cell -> cell.mapped(united)))
                    .toList());
  }

  Pipeline intersectOrExcept() {
    Pipeline other = filter();
    boolean both = random.oneIn(2);
    List<Attribute> columns = shape().columns();
    Pipeline once = distinct();
    return input
        .meeting(other)
        .then(
            (both ? "intersect" : "except")
                + "(earlier"
                + other.story().substring(input.story().length()).strip()
                + ")",
            both ? frame().intersect(other.frame()) : frame().except(other.frame()),
            once.shape().blurred().with(Trait.FILTERED),
            (rows, repair, position) -> {
              List<List<Object>> others =
                  other.outcomes().get(position).stream().map(row -> row.values(columns)).toList();
              return once.outcomes().get(position).stream()
                  .filter(row -> others.contains(row.values(columns)) == both)
                  .map(
                      row ->
                          row.mapped(cell -> cell.isJoined() ? Cell.unclear(cell.value()) : cell))
                  .toList();
            });
  }

  Pipeline latestBy() {
    Formulas formulas = input.formulas(random);
    List<Formula> order =
        Stream.generate(() -> formulas.simple(formulas.anyType()))
            .limit(1 + random.below(2))
            .toList();
    List<Attribute> key = shape().rootColumns().subList(0, 1);
    return input.then(
        "latestBy(" + order + ")",
        order.size() == 1
            ? frame().latestBy(order.get(0).ordered())
            : frame().latestBy(order.get(0).ordered(), order.get(1).ordered()),
        shape().with(Trait.THINNED),
        (rows, repair, position) ->
            groups(rows, row -> row.values(key)).stream()
                .map(group -> repair.oneOf(latest(group, order, repair)))
                .sorted(Comparator.comparing(ModelRow::rank))
                .toList());
  }

  private static List<ModelRow> latest(List<ModelRow> rows, List<Formula> order, Repair repair) {
    List<ModelRow> left = rows;
    for (Formula key : order) {
      rows.forEach(row -> key.value(row, repair)); // Each key is computed in each row.
      Object latest =
          left.stream().map(row -> key.value(row, repair)).max(Formula::compare).orElseThrow();
      left =
          left.stream()
              .filter(row -> Formula.compare(key.value(row, repair), latest) == 0)
              .toList();
    }
    return left;
  }

  Pipeline lambdaFilter() {
    Attribute note = Attribute.of(shape().root(), "note");
    var test =
        new Formula(
            Domain.BOOLEAN,
            null,
            List.of(note),
            line -> Integer.parseInt((String) line.cell(note).value()) > 1);
    return input.then(
        "records().filter(note > 1)",
        frame()
            .records()
            .filter(it -> Integer.parseInt(it.toString().replaceAll(".*note=|]", "")) > 1),
        shape().with(Trait.FILTERED),
        (rows, repair, position) -> rows.stream().filter(row -> test.holds(row, repair)).toList());
  }

  Pipeline lambdaMap() {
    Pipeline root = root();
    boolean joined = root.shape().columns().stream().anyMatch(Attribute::joined);
    Object lambda = new Object();
    UnaryOperator<Cell.Source> untracked =
        source ->
            source.kind() == Cell.Source.Kind.UNCLEAR
                ? source
                : new Cell.Source(List.of(lambda, source.row()), Cell.Source.Kind.UNTRACKED);
    return root.then(
        "records().map(it -> it)",
        frame().records().map(shape().root(), it -> it),
        root.shape()
            .blurred()
            .becoming(
                shape().root(),
                root.shape().columns().stream().map(column -> column.joined(joined)).toList()),
        (rows, repair, position) ->
            rows.stream().map(row -> row.mapped(cell -> cell.mapped(untracked))).toList());
  }

  /** A step that only changes how the work is done. */
  Pipeline tuning() {
    int partitions = 1 + random.below(3);
    FrameSchema spread = partitions == 1 ? shape() : shape().without(Trait.SORTED);
    List<Attribute> key = shape().rootColumns().subList(0, 1);
    return switch (random.below(7)) {
      case 0 ->
          input.then("repartition(" + partitions + ")", frame().repartition(partitions), spread);
      case 1 -> {
        Formula by = input.formulas(random).simple(Domain.INT);
        yield input.then(
            "repartition(%s, %s)".formatted(partitions, by),
            frame().repartition(partitions, by.operand()),
            spread,
            (rows, repair, position) -> {
              rows.forEach(row -> by.value(row, repair));
              return rows;
            });
      }
      case 2 -> {
        AmbiguousStepException.unless(!input.isBroken());
        yield input.then("cache()", frame().cache(), shape());
      }
      case 3 -> input.then("broadcast()", frame().broadcast(), shape());
      case 4 -> input.then("estimatedRows(1000000)", frame().estimatedRows(1_000_000), shape());
      case 5 -> {
        AmbiguousStepException.unless(!input.isBroken());
        yield input.then("trusted()", frame().trusted(), shape());
      }
      default -> {
        List<ModelRow> rows = input.outcomes().get(0);
        AmbiguousStepException.unless(
            !input.isBroken() && groups(rows, row -> row.values(key)).size() == rows.size());
        yield input.then("cacheChecked()", frame().cacheChecked(), shape());
      }
    };
  }
}
