package dev.starframe.io;

import dev.starframe.internal.util.TextTable;
import dev.starframe.version.WriteResult;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a {@link Run} has written.
 *
 * @param outputs the result of each output by the name of its target, in the order of the run
 */
public record RunResult(Map<String, WriteResult> outputs) {
  /** Copies the map, and keeps its order. */
  public RunResult {
    outputs = Collections.unmodifiableMap(new LinkedHashMap<>(outputs));
  }

  /** Returns a table with the status and the number of rows of each output. */
  @Override
  public String toString() {
    return TextTable.of(
        List.of("target", "status", "rows"),
        outputs.entrySet().stream()
            .map(
                output ->
                    List.<Object>of(
                        output.getKey(),
                        output.getValue().status(),
                        output.getValue().rows().isPresent()
                            ? output.getValue().rows().getAsLong()
                            : "unknown"))
            .toList());
  }
}
