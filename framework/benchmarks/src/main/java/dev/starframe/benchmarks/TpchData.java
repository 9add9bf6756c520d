package dev.starframe.benchmarks;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.Schema.Customer;
import dev.starframe.benchmarks.Schema.Line;
import dev.starframe.benchmarks.Schema.Nation;
import dev.starframe.benchmarks.Schema.Order;
import dev.starframe.benchmarks.Schema.Part;
import dev.starframe.benchmarks.Schema.Rating;
import dev.starframe.benchmarks.Schema.Region;
import dev.starframe.benchmarks.Schema.ShipMonth;
import dev.starframe.benchmarks.Schema.Supplier;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Tag;
import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.PartGenerator;
import io.trino.tpch.RegionGenerator;
import io.trino.tpch.SupplierGenerator;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** TPC-H in Parquet. A table that exists is not generated again. */
record TpchData(SparkSession spark, Path folder) {
  private static final LocalDate FIRST_DAY = LocalDate.of(1992, 1, 1);
  private static final int YEARS = 7;
  private static final int VERSIONS = 4;

  @Fact
  record Slice(int number) {}

  static TpchData generate(SparkSession spark, Path data, double scale) {
    var tpch = new TpchData(spark, data.resolve("tpch-" + scale));
    int slices = (int) Math.ceil(4 * scale);
    tpch.store(
        Region_.tag(),
        1,
        slice -> each(new RegionGenerator(), it -> new Region(it.getRegionKey(), it.getName())));
    tpch.store(
        Nation_.tag(),
        1,
        slice ->
            each(
                new NationGenerator(),
                it -> new Nation(it.getNationKey(), it.getName(), it.getRegionKey())));
    tpch.store(
        Supplier_.tag(),
        1,
        slice ->
            each(
                new SupplierGenerator(scale, 1, 1),
                it -> new Supplier(it.getSupplierKey(), it.getName(), it.getNationKey())));
    tpch.store(
        Customer_.tag(),
        2,
        slice ->
            each(
                new CustomerGenerator(scale, slice.number(), 2),
                it -> new Customer(it.getCustomerKey(), it.getName(), it.getMarketSegment())));
    tpch.store(
        Part_.tag(),
        2,
        slice ->
            each(
                new PartGenerator(scale, slice.number(), 2),
                it ->
                    new Part(
                        it.getPartKey(),
                        it.getName(),
                        it.getBrand(),
                        it.getType(),
                        it.getSize(),
                        it.getContainer())));
    tpch.store(
        Order_.tag(),
        slices,
        slice ->
            each(
                new OrderGenerator(scale, slice.number(), slices),
                it ->
                    new Order(
                        it.getOrderKey(),
                        it.getCustomerKey(),
                        LocalDate.ofEpochDay(it.getOrderDate()),
                        it.getOrderPriority())));
    tpch.store(
        Line_.tag(),
        slices,
        slice ->
            each(
                new LineItemGenerator(scale, slice.number(), slices),
                it ->
                    new Line(
                        it.getOrderKey(),
                        it.getPartKey(),
                        it.getSupplierKey(),
                        it.getQuantity(),
                        BigDecimal.valueOf(it.getExtendedPriceInCents(), 2),
                        BigDecimal.valueOf(it.getDiscountPercent(), 2),
                        LocalDate.ofEpochDay(it.getShipDate()),
                        it.getShipMode())));
    tpch.store(
        ShipMonth_.tag(),
        1,
        slice ->
            IntStream.range(0, 12 * YEARS)
                .mapToObj(FIRST_DAY::plusMonths)
                .map(month -> new ShipMonth(month, month.getYear(), month.getMonth().name()))
                .toList());
    tpch.read(Supplier_.tag())
        .records()
        .flatMap(Rating_.tag(), TpchData::ratings)
        .writeTo(tpch.sink(Rating_.tag()));

    var lines = tpch.read(Line_.tag());
    var line = Line_.in(lines);
    var monthly =
        MonthlyLine_.project(lines)
            .price(line.price)
            .discount(line.discount)
            .shipMonth(line.shipDate.startOfMonth());
    var month = MonthlyLine_.in(monthly).shipMonth;
    monthly
        .repartition(4 * slices, month)
        .writeTo(tpch.sink(MonthlyLine_.tag()).partitionBy(month));
    return tpch;
  }

  String path(Tag<?> tag) {
    return folder.resolve(tag.name()).toString();
  }

  <D> AnnotatedDataFrame<D, Nil> read(Tag<D> tag) {
    return Sources.parquet(tag, path(tag)).read(spark);
  }

  Dataset<Row> readPlain(Tag<?> tag) {
    return spark.read().parquet(path(tag));
  }

  private <D> void store(Tag<D> tag, int slices, MapFunction<Slice, Iterable<D>> generator) {
    Stopwatch.progress("generating " + tag);
    var numbers =
        AnnotatedDataFrame.adopt(
            Slice_.tag(),
            spark
                .range(1, slices + 1L, 1, slices)
                .select(functions.col("id").cast("int").as("number")));
    numbers.records().flatMap(tag, generator).writeTo(sink(tag));
  }

  private <D> StorageSink<D> sink(Tag<D> tag) {
    return Sinks.parquet(tag, path(tag)).ignoreIfExists();
  }

  private static <A, B> Iterable<B> each(Iterable<A> generated, Function<A, B> conversion) {
    return io.vavr.collection.Iterator.ofAll(generated).map(conversion);
  }

  private static List<Rating> ratings(Supplier supplier) {
    long days = 500 + supplier.supplierKey() % 200;
    return IntStream.range(0, VERSIONS)
        .mapToObj(
            version ->
                new Rating(
                    supplier.supplierKey(),
                    FIRST_DAY.plusDays(version * days),
                    version + 1 == VERSIONS ? null : FIRST_DAY.plusDays((version + 1) * days),
                    "grade " + (supplier.supplierKey() + version) % 5))
        .toList();
  }
}
