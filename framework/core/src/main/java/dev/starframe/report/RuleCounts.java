package dev.starframe.report;

import dev.starframe.internal.util.TextTable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a check of quality rules found.
 *
 * @param passed the number of rows that go on
 * @param setAside the number of rows that were set aside
 * @param broken for each rule in their order, the number of rows that break it. A row may break
 *     several
 */
public record RuleCounts(long passed, long setAside, Map<String, Long> broken) {
  /** Copies the map, and keeps its order. */
  public RuleCounts {
    broken = Collections.unmodifiableMap(new LinkedHashMap<>(broken));
  }

  /** Returns the number of rows that were checked. */
  public long read() {
    return passed + setAside;
  }

  /** Returns the counts as text, with a line for each rule. */
  @Override
  public String toString() {
    return "%s rows read, %s passed, %s set aside\n".formatted(read(), passed, setAside)
        + TextTable.of(
            List.of("rule", "broken_by"),
            broken.entrySet().stream()
                .map(rule -> List.<Object>of(rule.getKey(), rule.getValue()))
                .toList());
  }
}
