package dev.starframe.report;

import dev.starframe.internal.util.Names;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;

/**
 * Draws a lineage graph in SVG. The roots are in the rightmost column, and each other dataset is
 * one column further left for each edge between it and the nearest root.
 */
final class SvgDiagram {
  private static final int WIDTH = 200;
  private static final int HEIGHT = 50;
  private static final int COLUMN_SPACING = 300;
  private static final int ROW_SPACING = 76;
  private static final int MAX_LABEL_LENGTH = 26;

  private final Seq<LineageGraph.Node> nodes;
  private final Seq<LineageGraph.Edge> edges;
  private final Seq<Seq<String>> layers;

  SvgDiagram(Seq<String> roots, Seq<LineageGraph.Node> nodes, Seq<LineageGraph.Edge> edges) {
    this.nodes = nodes;
    this.edges = edges;
    Seq<Seq<String>> found = Vector.empty();
    Seq<String> layer = roots;
    while (!layer.isEmpty()) {
      found = found.prepend(layer);
      layer =
          layer
              .flatMap(
                  name -> edges.filter(edge -> edge.from().equals(name) || edge.to().equals(name)))
              .flatMap(edge -> Vector.of(edge.from(), edge.to()))
              .distinct()
              .removeAll(found.flatMap(names -> names));
    }
    this.layers = found;
  }

  String svg() {
    int width = (layers.size() - 1) * COLUMN_SPACING + WIDTH + 2;
    return "<svg role=\"img\" aria-label=\"The datasets and their joins\" width=\"%s\" height=\"%s\">\n%s%s</svg>"
        .formatted(
            width,
            height(),
            edges.map(this::line).mkString(),
            nodes.filter(node -> layer(node.name()) >= 0).map(this::box).mkString());
  }

  private String box(LineageGraph.Node node) {
    String key = node.key().isEmpty() ? "" : "key " + node.key().mkString(", ");
    return "<g%s transform=\"translate(%s %s)\"><rect width=\"%s\" height=\"%s\" rx=\"6\"/><text class=\"name\" x=\"%s\" y=\"%s\">%s</text><text x=\"%6$s\" y=\"39\">%s</text></g>\n"
        .formatted(
            layers.last().contains(node.name()) ? " class=\"root\"" : "",
            x(node.name()),
            y(node.name()) - HEIGHT / 2,
            WIDTH,
            HEIGHT,
            WIDTH / 2,
            key.isEmpty() ? 30 : 21,
            label(node.name()),
            label(key));
  }

  private String line(LineageGraph.Edge edge) {
    boolean rightward = layer(edge.from()) < layer(edge.to());
    String left = rightward ? edge.from() : edge.to();
    String right = rightward ? edge.to() : edge.from();
    if (layer(left) < 0) {
      return "";
    }
    int x1 = x(left) + WIDTH;
    int x2 = layer(left) == layer(right) ? x1 : x(right);
    int bend = x1 + (COLUMN_SPACING - WIDTH) / 2;
    String path =
        "<path%s d=\"M%s %s C%s %3$s %4$s %s %s %5$s\"/>"
            .formatted(edge.isJoin() ? "" : " class=\"made\"", x1, y(left), bend, y(right), x2);
    return path
        + (edge.isJoin()
            ? "<text class=\"verb\" x=\"%s\" y=\"%s\">%s</text>\n"
                .formatted(bend - 10, y(left) - 6, label(edge.kind()))
            : "\n");
  }

  private int height() {
    return layers.map(Seq::size).max().get() * ROW_SPACING;
  }

  private int layer(String name) {
    return layers.indexWhere(names -> names.contains(name));
  }

  private int x(String name) {
    return 1 + layer(name) * COLUMN_SPACING;
  }

  private int y(String name) {
    Seq<String> names = layers.get(layer(name));
    return (height() - names.size() * ROW_SPACING) / 2
        + names.indexOf(name) * ROW_SPACING
        + ROW_SPACING / 2;
  }

  private static String label(String text) {
    return Html.text(Names.shortened(text, MAX_LABEL_LENGTH));
  }
}
