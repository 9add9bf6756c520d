package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.DataException;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.PublishException;
import dev.starframe.fault.SchemaException;
import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import dev.starframe.fault.WriteOutcome;
import dev.starframe.internal.analysis.SharedSources;
import dev.starframe.internal.write.PreparedWrite;
import dev.starframe.report.ReportInternals;
import dev.starframe.version.WriteResult;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.ArrayList;
import java.util.LinkedHashMap;

/**
 * Several outputs that are written together. They see one version of each source, and all their
 * jobs and checks finish before the first target changes. A run is immutable, so {@link #and}
 * returns a new one.
 *
 * <pre>{@code
 * RunResult result = Run.of(checked.passed(), orders.append())
 *     .and(checked.quarantine(), quarantine.append())
 *     .publish();
 * }</pre>
 *
 * <p>The targets share no transaction. They are published one after the other, in the order in
 * which they were added.
 */
public final class Run {
  private final Seq<PendingOutput> outputs;

  private Run(Seq<PendingOutput> outputs) {
    this.outputs = outputs;
  }

  /**
   * Starts a run with its first output.
   *
   * @throws PipelineException if a sensitive value would be stored in a column that is not
   *     sensitive
   */
  public static <D> Run of(AnnotatedDataFrame<D, ?> frame, StorageSink<D> sink) {
    return new Run(Vector.of(sink.output(frame)));
  }

  /**
   * Starts a run with changes as its first output.
   *
   * @throws SchemaException if the frame's columns do not fit the table's record
   */
  public static <C> Run of(AnnotatedDataFrame<C, ?> frame, ChangeSink<C> sink) {
    return new Run(Vector.of(sink.output(frame)));
  }

  /**
   * Returns a run with one more output.
   *
   * @throws PipelineException if the run already writes that target, or a sensitive value would be
   *     stored in a column that is not sensitive
   */
  public <D> Run and(AnnotatedDataFrame<D, ?> frame, StorageSink<D> sink) {
    return and(sink.output(frame));
  }

  /**
   * Returns a run with changes as one more output.
   *
   * @throws PipelineException if the run already writes that target
   * @throws SchemaException if the frame's columns do not fit the table's record
   */
  public <C> Run and(AnnotatedDataFrame<C, ?> frame, ChangeSink<C> sink) {
    return and(sink.output(frame));
  }

  private Run and(PendingOutput output) {
    Option<PendingOutput> rival =
        outputs.find(other -> other.contains(output) || output.contains(other));
    if (rival.isDefined()) {
      throw new PipelineException(
          "This run already has an output named %s, and cannot also write %s. Give each target one output, as with union(...), and no folder of another."
              .formatted(rival.get().name(), output.name()));
    }
    return new Run(outputs.append(output));
  }

  /**
   * Runs all jobs and checks, and then publishes the outputs. Any exception but a {@link
   * PublishException} means that no target has changed.
   *
   * @throws DataException if a check of the data fails
   * @throws SchemaException if a target's columns do not fit its record
   * @throws StorageException if a job fails on its storage, or a target refuses the mode
   * @throws PipelineException if the outputs have read a source at different versions
   * @throws PublishException if a target fails while it is changed. It says which were published
   */
  public RunResult publish() {
    var prepared = new ArrayList<PreparedWrite>();
    try (var sources = new SharedSources(outputs.map(output -> output.request().plan()))) {
      outputs.forEach(
          output -> prepared.add(output.prepareInRun(sources.applyTo(output.request().plan()))));
      var results = new LinkedHashMap<String, WriteResult>();
      for (int i = 0; i < outputs.size(); i++) {
        results.put(outputs.get(i).name(), publish(i, prepared.get(i)));
      }
      return new RunResult(results);
    } finally {
      prepared.forEach(PreparedWrite::close);
    }
  }

  private WriteResult publish(int position, PreparedWrite write) {
    try {
      return outputs.get(position).translating(write::publish);
    } catch (Throwable failure) { // Even after an Error, the caller must learn what was published.
      Option<StarframeException> own =
          failure instanceof StarframeException it ? Option.of(it) : Option.none();
      Seq<String> published = outputs.take(position).map(PendingOutput::name);
      Seq<String> unpublished = outputs.drop(position).map(PendingOutput::name);
      var partial =
          new PublishException(
              "The run failed at %s: %s\nPublished: %s\nNot begun: %s"
                  .formatted(
                      unpublished.head(),
                      own.map(Throwable::getMessage).getOrElse(failure.getClass().getName()),
                      listed(published),
                      listed(unpublished.tail())),
              failure,
              published.asJava(),
              unpublished.asJava());
      partial.initWriteOutcome(
          own.toJavaOptional()
              .flatMap(StarframeException::writeOutcome)
              .orElse(WriteOutcome.UNKNOWN));
      throw partial;
    }
  }

  private static String listed(Seq<String> names) {
    return names.isEmpty() ? "none" : names.mkString(", ");
  }

  /**
   * Returns one HTML page with the lineage of all outputs. It runs no job, needs no other file and
   * runs no script.
   */
  public String toHtml() {
    return ReportInternals.page(
        outputs.map(output -> ReportInternals.star(output.request().tag(), output.lineage())),
        outputs.map(PendingOutput::name));
  }
}
