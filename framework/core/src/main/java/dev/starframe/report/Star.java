package dev.starframe.report;

import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.schema.Tag;
import io.vavr.control.Option;
import java.time.Instant;
import java.util.UUID;

/**
 * The lineage of a frame: its datasets, the joins between them, and the source columns of each of
 * the root's columns. It is immutable and is built from the plan, without running a job.
 *
 * <pre>{@code
 * Star star = totals.star();
 * String mermaid = star.toMermaid();
 * Files.writeString(Path.of("lineage.html"), star.toHtml(facts.audit()));
 * }</pre>
 */
public final class Star {
  /** The state of a run, which is the {@code eventType} of an OpenLineage event. */
  public enum RunState {
    /** The run has begun. */
    START,
    /** The run has succeeded. */
    COMPLETE,
    /** The run has failed. */
    FAIL,
    /** The run was stopped before its end. */
    ABORT
  }

  private final LineageGraph graph;

  private final Option<LineageDatasetName> output;

  private Star(LineageGraph graph, Option<LineageDatasetName> output) {
    this.graph = graph;
    this.output = output;
  }

  static Star of(Tag<?> root, Plan plan) {
    return new Star(LineageGraph.of(root, plan), Option.none());
  }

  LineageGraph graph() {
    return graph;
  }

  Star storedAt(LineageDatasetName address) {
    return new Star(graph, Option.of(address));
  }

  /** Returns the datasets and joins as the source of a Mermaid flowchart. */
  public String toMermaid() {
    return Mermaid.of(graph);
  }

  /**
   * Returns an HTML page with a diagram and tables of the lineage. It needs no other file and runs
   * no script.
   */
  public String toHtml() {
    return HtmlPage.of(graph, Option.none());
  }

  /**
   * Returns an HTML page with a diagram and tables of the lineage, and the counts of the audit. It
   * needs no other file and runs no script.
   */
  public String toHtml(Audit audit) {
    return HtmlPage.of(graph, Option.of(audit));
  }

  /**
   * Returns the OpenLineage event of a run that is {@link RunState#COMPLETE}, as JSON with schema
   * and column lineage facets.
   *
   * @param namespace the job's namespace. It is also the output's, unless this star comes from a
   *     sink's {@code starOf}
   */
  public String toOpenLineage(String namespace, String job, UUID run, Instant time) {
    return toOpenLineage(RunState.COMPLETE, namespace, job, run, time);
  }

  /**
   * Returns an OpenLineage run event, as JSON with schema and column lineage facets. OpenLineage
   * expects two events with the same run id: {@code START} before the write, and one for how the
   * run ended.
   *
   * @param namespace the job's namespace. It is also the output's, unless this star comes from a
   *     sink's {@code starOf}
   */
  public String toOpenLineage(
      RunState state, String namespace, String job, UUID run, Instant time) {
    return OpenLineageEvent.of(
        state,
        graph,
        output.getOrElse(new LineageDatasetName(namespace, graph.root().name())),
        namespace,
        job,
        run,
        time);
  }
}
