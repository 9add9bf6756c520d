package dev.starframe.benchmarks;

import dev.starframe.QualityRule;
import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import dev.starframe.io.Run;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.CopiesFrom;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** A change feed and quality rules on a million rows, against the same work by hand. */
public record LoadBench(double scale) implements Example {
  private static final int WARM_UPS = 2;
  private static final int ROUNDS = 5;

  /** Gives the columns of a member from an id and a number of the round. */
  private static final String[] MEMBER = {
    "id AS member_id",
    "concat('name ', hex(xxhash64(id, round))) AS name",
    "concat('user', id, '@example.org') AS email",
    "concat('segment ', pmod(hash(id, round), 8)) AS segment",
    "concat('city ', pmod(hash(id, 1), 3000)) AS city",
    "date_add(date '1950-01-01', pmod(hash(id, 2), 20000)) AS born",
    "CAST(pmod(hash(id, round), 1000000) / 100 AS decimal(12, 2)) AS credit",
    "timestamp_seconds(1767225600 + round) AS changed_at"
  };

  private static final String MERGE =
      """
      MERGE INTO bench.%s.by_hand t
      USING (SELECT * FROM (
          SELECT *, row_number() OVER (PARTITION BY member_id ORDER BY changed_at DESC) AS position
          FROM parquet.`%s`) WHERE position = 1) s
      ON t.member_id = s.member_id
      WHEN MATCHED AND s.changed_at > t.changed_at AND s.op = 'D' THEN DELETE
      WHEN MATCHED AND s.changed_at > t.changed_at THEN UPDATE SET *
      WHEN NOT MATCHED AND s.op <> 'D' THEN INSERT *
      """;

  @Dimension
  record Member(
      @Key long memberId,
      String name,
      String email,
      String segment,
      String city,
      LocalDate born,
      @Decimal(precision = 12, scale = 2) BigDecimal credit,
      Instant changedAt) {}

  @Fact
  record MemberChange(
      long memberId,
      String name,
      String email,
      String segment,
      String city,
      LocalDate born,
      @Decimal(precision = 12, scale = 2) BigDecimal credit,
      Instant changedAt,
      String op) {}

  @Fact
  @CopiesFrom(Applicant.class)
  record DoubtfulApplicant(
      long memberId,
      String name,
      String email,
      String segment,
      String city,
      LocalDate born,
      @Decimal(precision = 12, scale = 2) BigDecimal credit,
      Instant changedAt,
      List<String> rules) {}

  @Fact
  record Applicant(
      long memberId,
      String name,
      String email,
      String segment,
      String city,
      LocalDate born,
      @Decimal(precision = 12, scale = 2) BigDecimal credit,
      Instant changedAt) {}

  @Override
  public void run(SparkSession spark, Path data, Results results) {
    String folder = data.toAbsolutePath().resolve("load-" + scale).toString();
    FileUtils.deleteQuietly(Path.of(folder).toFile());
    spark.conf().set("spark.sql.catalog.bench", "org.apache.iceberg.spark.SparkCatalog");
    spark.conf().set("spark.sql.catalog.bench.type", "hadoop");
    spark.conf().set("spark.sql.catalog.bench.warehouse", folder);
    spark
        .range(0, members(), 1, 4)
        .withColumn("round", functions.lit(0))
        .selectExpr(MEMBER)
        .write()
        .parquet(folder + "/members");
    var timings = new Timings();
    for (String name : List.of("feed", "feed_with_inserts")) {
      timings.measure(name, feed(spark, folder, name), WARM_UPS, ROUNDS);
      requireSame(
          spark.table("bench." + name + ".checked"), spark.table("bench." + name + ".by_hand"));
    }
    timings.measure(
        "rules",
        new TreeMap<>(
            Map.of(
                "checked",
                () -> rules(spark, folder),
                "hand_written",
                () -> filters(spark, folder))),
        WARM_UPS,
        ROUNDS);
    for (String part : List.of("passed", "aside")) {
      requireSame(
          spark.read().parquet(folder + "/" + part),
          spark.read().parquet(folder + "/" + part + "_by_hand"));
    }
    FileUtils.deleteQuietly(Path.of(folder).toFile());
    timings.publishTable(spark, results);
    timings.publishPairedRatios("checked", "hand_written", results);
  }

  private long members() {
    return (long) (scale * 1e6);
  }

  /**
   * Each round has a feed of its own for 1% of the members, spread over all keys. A tenth of it
   * deletes, and in the second kind of feed a tenth inserts.
   */
  private Map<String, Runnable> feed(SparkSession spark, String folder, String name) {
    long newKeys = name.equals("feed") ? 0 : members();
    String feeds = folder + "/" + name + "-";
    for (String table : List.of("checked", "by_hand")) {
      spark.sql(
          "CREATE TABLE bench.%s.%s USING iceberg AS SELECT * FROM parquet.`%s/members`"
              .formatted(name, table, folder));
    }
    for (int round = 1; round <= WARM_UPS + ROUNDS; round++) {
      spark
          .range(0, members() / 100, 1, 2)
          .selectExpr(
              "id * 100 + %s + if(id %% 10 = 0, %s, 0) AS id".formatted(round, newKeys),
              round + " AS round",
              "if(id % 10 = 1, 'D', 'U') AS op")
          .selectExpr(Vector.of(MEMBER).append("op").toJavaArray(String[]::new))
          .write()
          .parquet(feeds + round);
    }
    var change = MemberChange_.columns();
    var sink =
        Sinks.iceberg(Member_.tag(), "bench." + name + ".checked")
            .currentRowsBy(Member_.columns().changedAt)
            .changes(change.changedAt)
            .deletingWhere(change.op.is("D"));
    var checked = new AtomicInteger();
    var byHand = new AtomicInteger();
    return new TreeMap<>(
        Map.of(
            "checked",
            () ->
                Sources.parquet(MemberChange_.tag(), feeds + checked.incrementAndGet())
                    .read(spark)
                    .writeTo(sink),
            "hand_written",
            () -> spark.sql(MERGE.formatted(name, feeds + byHand.incrementAndGet()))));
  }

  private static void rules(SparkSession spark, String folder) {
    var it = Applicant_.columns();
    Seq<QualityRule<Applicant, Nil>> rules =
        Vector.of(
                it.memberId.atLeast(0L),
                it.name.length().greaterThan(5),
                it.email.contains("@"),
                it.email.endsWith(".org"),
                it.segment.isNot("none"),
                it.city.isNot("city 7"),
                it.born.atLeast(LocalDate.of(1950, 3, 1)),
                it.born.lessThan(LocalDate.of(2004, 8, 1)),
                it.credit.greaterThan(20),
                it.changedAt.greaterThan(Instant.EPOCH))
            .zipWithIndex((condition, i) -> QualityRule.of("rule " + i, condition).settingAside());
    var checked =
        Sources.parquet(Applicant_.tag(), folder + "/members").read(spark).check(rules.asJava());
    Run.of(checked.passed(), Sinks.parquet(Applicant_.tag(), folder + "/passed").overwrite())
        .and(
            DoubtfulApplicant_.copy(checked.setAside()).rules(checked.brokenRules()),
            Sinks.parquet(DoubtfulApplicant_.tag(), folder + "/aside").overwrite())
        .publish();
  }

  /** Writes the same two outputs, and counts nothing. */
  private static void filters(SparkSession spark, String folder) {
    Seq<Column> conditions =
        Vector.of(
                "member_id >= 0",
                "length(name) > 5",
                "contains(email, '@')",
                "endswith(email, '.org')",
                "segment <> 'none'",
                "city <> 'city 7'",
                "born >= date '1950-03-01'",
                "born < date '2004-08-01'",
                "credit > 20",
                "changed_at > timestamp_seconds(0)")
            .map(functions::expr);
    Column passes = conditions.reduce(Column::and);
    Column broken =
        functions.array_compact(
            functions.array(
                conditions
                    .zipWithIndex(
                        (condition, i) -> functions.when(functions.not(condition), "rule " + i))
                    .toJavaArray(Column[]::new)));
    Dataset<Row> rows = spark.read().parquet(folder + "/members");
    rows.where(passes).write().mode(SaveMode.Overwrite).parquet(folder + "/passed_by_hand");
    rows.where(functions.not(passes))
        .withColumn("rules", broken)
        .write()
        .mode(SaveMode.Overwrite)
        .parquet(folder + "/aside_by_hand");
  }

  private static void requireSame(Dataset<Row> ours, Dataset<Row> byHand) {
    String[] digest = {"count(1)", "bit_xor(xxhash64(*))"};
    if (!ours.selectExpr(digest).head().equals(byHand.selectExpr(digest).head())) {
      throw new IllegalStateException("The two variants have stored different rows.");
    }
  }
}
