package dev.starframe.examples;

import dev.starframe.examples.devices.Devices;
import dev.starframe.examples.devices.DevicesLive;
import dev.starframe.examples.flights.Flights;
import dev.starframe.examples.northwind.Northwind;
import dev.starframe.examples.payments.Payments;
import dev.starframe.examples.sales.Sales;
import dev.starframe.examples.statistics.Tutorial;
import dev.starframe.fault.StarframeException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.DoubleFunction;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The launcher's Java side. It exits with 1 for bad data, and with 2 for a wrong command line. */
@Command(
    name = "framework-examples/run",
    sortOptions = false,
    description = "Runs an example pipeline or a benchmark, and prints its tables.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class Main implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(
      paramLabel = "NAME",
      description =
          "devices, devices-live, retail, northwind, flights, sales, payments, statistics, bench,"
              + " bench-csv, bench-ssb, bench-sparse, bench-tpch, bench-write, bench-scaling,"
              + " bench-memory, bench-stream, bench-load, bench-planning or bench-compile")
  private String name;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The folder of input files. A benchmark keeps what it generates there.")
  private Optional<Path> data = Optional.empty();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Each table replaces the folder DIR/TABLE.")
  private Optional<Path> out = Optional.empty();

  @Option(
      names = "--format",
      paramLabel = "parquet|csv",
      description = "The format of the tables. The default is parquet.")
  private Publisher.Format format = Publisher.Format.PARQUET;

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "The Spark master. The default is local[*].")
  private Optional<String> master = Optional.empty();

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Writes the lineage and the audit as an HTML page.")
  private Optional<Path> report = Optional.empty();

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Where devices-live and retail keep their tables.")
  private Optional<Path> state = Optional.empty();

  @Option(
      names = "--night",
      paramLabel = "DATE",
      description = "The folder of --data that retail loads, such as 2026-01-30.")
  private Optional<LocalDate> night = Optional.empty();

  @Option(names = "--follow", description = "Keeps devices-live waiting for more files.")
  private boolean follow;

  @Option(
      names = "--scale",
      paramLabel = "N",
      description = "The size of a benchmark's data. The default is 1.")
  private double scale = 1;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  private final Map<String, DoubleFunction<Example>> benchmarks;

  private Main(Map<String, DoubleFunction<Example>> benchmarks) {
    this.benchmarks = benchmarks;
  }

  /** Runs the command line. */
  public static void main(String[] args) {
    System.exit(run(args, Map.of()));
  }

  /**
   * Runs the command line with these benchmarks, which take a scale, and returns the exit status.
   */
  public static int run(String[] args, Map<String, DoubleFunction<Example>> benchmarks) {
    return new CommandLine(new Main(benchmarks))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .execute(args);
  }

  @Override
  public Integer call() {
    Example example = example();
    Path folder = data.orElseGet(this::defaultData).toAbsolutePath();
    var publisher = new Publisher(out, format, report, command.commandLine().getOut());
    SparkSession spark = Session.start(name, master);
    try {
      example.run(spark, folder, publisher);
      publisher.flush();
      return 0;
    } catch (StarframeException e) {
      command.commandLine().getErr().println(e.getMessage());
      return 1;
    } finally {
      spark.stop();
    }
  }

  private Example example() {
    if (!(scale > 0) || (report.isPresent() && name.startsWith("bench"))) {
      throw new ParameterException(
          command.commandLine(), "--scale must be above zero, and a benchmark has no --report.");
    }
    if ((state.isPresent() && !name.matches("devices-live|retail"))
        || (follow && !name.equals("devices-live"))
        || (night.isPresent() && !name.equals("retail"))) {
      throw new ParameterException(
          command.commandLine(),
          "Only devices-live takes --state and --follow, and only retail --state and --night.");
    }
    if (benchmarks.containsKey(name)) {
      return benchmarks.get(name).apply(scale);
    }
    return switch (name) {
      case "devices" -> Devices::run;
      case "devices-live" -> live();
      case "retail" -> retail();
      case "northwind" -> Northwind::run;
      case "flights" -> Flights::run;
      case "sales" -> Sales::run;
      case "payments" -> Payments::run;
      case "statistics" -> Tutorial::run;
      default ->
          throw new ParameterException(
              command.commandLine(), "There is no example called '" + name + "'.");
    };
  }

  private Example live() {
    if (data.isPresent() && state.isEmpty()) {
      throw new ParameterException(
          command.commandLine(), "With --data, devices-live needs --state DIR.");
    }
    Optional<Path> home = state.map(Path::toAbsolutePath);
    return data.isPresent()
        ? new DevicesLive(home.orElseThrow(), follow)
        : new SampleFeed(home, follow);
  }

  private Example retail() {
    if (data.isPresent() && (state.isEmpty() || night.isEmpty())) {
      throw new ParameterException(
          command.commandLine(), "With --data, retail needs --state DIR and --night DATE.");
    }
    return new RetailNights(state.map(Path::toAbsolutePath), night);
  }

  private Path defaultData() {
    if (List.of("northwind", "flights", "statistics").contains(name)) {
      throw new ParameterException(command.commandLine(), name + " needs --data DIR.");
    }
    Path home = Path.of(System.getProperty("starframe.examples", "framework-examples"));
    return name.startsWith("bench")
        ? home.resolve("target/bench")
        : home.resolve("samples").resolve(name.replace("-live", ""));
  }
}
