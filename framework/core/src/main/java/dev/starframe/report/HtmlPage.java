package dev.starframe.report;

import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.List;

/** Renders a lineage graph as one self-contained HTML page. */
final class HtmlPage {
  private static final String PAGE =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <title>Lineage of %1$s</title>
      <style>
      body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff; margin: 2rem auto; padding: 0 1rem; max-width: 78rem; }
      h2 { margin-top: 2rem; font-size: 1.15rem; }
      .wide { overflow-x: auto; }
      table { border-collapse: collapse; }
      th, td { text-align: left; vertical-align: top; padding: .3rem .9rem .3rem 0; border-bottom: 1px solid #d9dee6; overflow-wrap: anywhere; }
      th, td:first-child, .number { overflow-wrap: normal; }
      .number { text-align: right; font-variant-numeric: tabular-nums; }
      svg rect { fill: #f1f5fb; stroke: #4a6591; }
      svg .root rect { fill: #fff3d6; stroke: #a8780a; }
      svg path { fill: none; stroke: #4a6591; }
      svg .made { stroke-dasharray: 5 4; }
      svg text { font-size: 12px; text-anchor: middle; fill: #3d4858; }
      svg .name { font-size: 14px; font-weight: 600; fill: #1c2430; }
      svg .verb { paint-order: stroke; stroke: #fff; stroke-width: 4px; }
      </style>
      </head>
      <body>
      <h1>Lineage of %1$s</h1>
      <div class="wide">%2$s</div>
      %3$s</body>
      </html>
      """;

  private HtmlPage() {}

  static String of(LineageGraph graph, Option<Audit> audit) {
    return of(
        Vector.of(graph),
        audit
            .map(found -> table("Audit", Audit.HEADER, Vector.ofAll(found.cells())))
            .getOrElse(""));
  }

  static String ofRun(Seq<LineageGraph> outputs, Seq<String> targets) {
    return of(
        outputs,
        table(
            "Outputs",
            List.of("dataset", "written to"),
            outputs.zipWith(targets, (graph, target) -> List.of(graph.root().name(), target))));
  }

  private static String of(Seq<LineageGraph> graphs, String otherTables) {
    Seq<String> roots = graphs.map(graph -> graph.root().name()).distinct();
    Seq<LineageGraph.Node> nodes =
        graphs
            .flatMap(LineageGraph::nodes)
            .groupBy(LineageGraph.Node::name)
            .values()
            .map(same -> same.reduce(LineageGraph.Node::merge))
            .toVector();
    Seq<LineageGraph.Edge> edges = graphs.flatMap(LineageGraph::edges).distinct();
    String datasets =
        table(
            "Datasets",
            List.of("dataset", "key", "read from"),
            nodes.map(node -> List.of(node.name(), node.key().mkString(", "), node.location())));
    String joins =
        table(
            "Joins",
            List.of("from", "to", "kind", "on"),
            edges
                .filter(LineageGraph.Edge::isJoin)
                .map(edge -> List.of(edge.from(), edge.to(), edge.kind(), edge.keys())));
    return PAGE.formatted(
        Html.text(roots.mkString(", ")),
        new SvgDiagram(roots, nodes, edges).svg(),
        datasets + joins + otherTables + graphs.map(HtmlPage::columns).distinct().mkString());
  }

  private static String columns(LineageGraph graph) {
    return table(
        "Columns of " + graph.root(),
        List.of("column", "type", "computed from"),
        graph
            .columnLineage()
            .map(
                it ->
                    List.of(
                        it.column().name(),
                        it.column().type(),
                        it.sources().isEmpty()
                            ? "no column"
                            : it.sources().map(Object::toString).distinct().mkString(", "))));
  }

  private static String table(String title, List<String> header, Seq<? extends List<?>> rows) {
    if (rows.isEmpty()) {
      return "";
    }
    String head =
        Vector.ofAll(header)
            .zipWithIndex((name, i) -> cell("th", name, rows.head().get(i)))
            .mkString("<tr>", "", "</tr>\n");
    String body =
        rows.map(
                row ->
                    Vector.ofAll(row)
                        .map(value -> cell("td", value, value))
                        .mkString("<tr>", "", "</tr>\n"))
            .mkString();
    return "<h2>%s</h2>\n<div class=\"wide\"><table>\n%s%s</table></div>\n"
        .formatted(Html.text(title), head, body);
  }

  private static String cell(String element, Object content, Object alignedLike) {
    return "<%s%s>%s</%1$s>"
        .formatted(
            element, alignedLike instanceof Number ? " class=\"number\"" : "", Html.text(content));
  }
}
