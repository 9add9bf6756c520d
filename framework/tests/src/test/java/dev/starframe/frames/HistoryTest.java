package dev.starframe.frames;

import static dev.starframe.support.Samples.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.History;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.SchemaException;
import dev.starframe.join.Join;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class HistoryTest {
  @Dimension
  record Member(@Key int id, @Nullable String tier, Map<String, Integer> limits) {}

  @Dimension
  record MemberVersion(
      @Key int id,
      @Key int since,
      @Nullable Integer until,
      @Nullable String tier,
      Map<String, Integer> limits) {}

  @Fact
  record Sighting(int id, int time, @Nullable String tier, @Nullable Map<String, Integer> limits) {}

  private static final int MEMBERS = 5;
  private static final MemberVersion_<MemberVersion, Nil> VERSION = MemberVersion_.columns();
  private static final History<MemberVersion, Integer> HISTORY =
      History.of(MemberVersion_.tag(), VERSION.since, VERSION.until);

  private static List<MemberVersion> changes(
      Collection<MemberVersion> stored, List<Member> snapshot, int at) {
    return HISTORY
        .allowingEmptySnapshot()
        .changes(
            frame(MemberVersion_.tag(), List.copyOf(stored)), frame(Member_.tag(), snapshot), at)
        .collect();
  }

  /** Equal maps come with their entries in either order. */
  private static Member member(int id, Random random) {
    var limits = new LinkedHashMap<String, Integer>();
    (random.nextBoolean() ? List.of("a", "b") : List.of("b", "a"))
        .forEach(key -> limits.put(key, 1));
    limits.put("a", random.nextInt(5) == 0 ? 2 : 1);
    return new Member(id, random.nextInt(3) == 0 ? "gold" : null, limits);
  }

  @Property(seed = "15")
  void duringGivesTheSnapshotThatHeldAtEachTime(@ForAll long seed) {
    var random = new Random(seed);
    var stored = new HashMap<List<Integer>, MemberVersion>();
    var snapshots = new TreeMap<Integer, List<Member>>(Map.of(-1, List.of()));
    int time = 0;
    for (int round = 0; round < 4; round++) {
      time += random.nextInt(3);
      List<Member> snapshot =
          IntStream.range(0, MEMBERS)
              .filter(id -> random.nextInt(4) > 0)
              .mapToObj(id -> member(id, random))
              .toList();
      List<MemberVersion> changes = changes(stored.values(), snapshot, time);
      assertThat(changes).extracting(it -> List.of(it.id(), it.since())).doesNotHaveDuplicates();
      Set<Member> before = Set.copyOf(snapshots.lastEntry().getValue());
      assertThat(changes)
          .extracting(MemberVersion::id)
          .doesNotContainAnyElementsOf(
              Stream.concat(
                      Stream.of(-1), snapshot.stream().filter(before::contains).map(Member::id))
                  .toList());
      changes.forEach(it -> stored.put(List.of(it.id(), it.since()), it));
      snapshots.put(time, snapshot);
    }
    assertThat(changes(stored.values(), snapshots.get(time), time)).isEmpty();

    List<Sighting> expected = new ArrayList<>();
    for (int at = -1; at <= time + 1; at++) {
      for (int id = 0; id < MEMBERS; id++) {
        int wanted = id;
        Optional<Member> held =
            snapshots.floorEntry(at).getValue().stream().filter(it -> it.id() == wanted).findAny();
        expected.add(
            new Sighting(
                id,
                at,
                held.map(Member::tier).orElse(null),
                held.map(Member::limits).orElse(null)));
      }
    }
    var probe = Sighting_.columns();
    var found =
        frame(Sighting_.tag(), expected)
            .leftJoin(frame(MemberVersion_.tag(), List.copyOf(stored.values())))
            .on(Join.on(probe.id, VERSION.id).during(probe.time, VERSION.since, VERSION.until));
    assertThat(
            Sighting_.project(found)
                .id(Sighting_.in(found).id)
                .time(Sighting_.in(found).time)
                .tier(MemberVersion_.in(found).tier)
                .limits(MemberVersion_.in(found).limits)
                .collect())
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void anOlderSnapshotAndAMemberThatIsThereTwiceStopTheRun() {
    var member = new Member(1, null, Map.of());
    assertThatThrownBy(
            () -> changes(List.of(new MemberVersion(1, 0, 5, null, Map.of())), List.of(), 4))
        .isInstanceOf(BadValueException.class)
        .hasMessageContaining("ends at '5', so it cannot take the older snapshot of 4");
    assertThatThrownBy(() -> changes(List.of(), List.of(member, member), 4))
        .isInstanceOf(DuplicateKeyException.class)
        .hasMessageStartingWith("Member has 2 rows with id = '1'");
    assertThatThrownBy(
            () ->
                changes(
                    List.of(
                        new MemberVersion(1, 0, null, null, Map.of()),
                        new MemberVersion(1, 1, null, null, Map.of())),
                    List.of(member),
                    4))
        .hasMessageContaining("one current version");
  }

  @Test
  void aSnapshotMustHaveTheColumnsOfAVersion() {
    assertThatThrownBy(
            () ->
                HISTORY.changes(
                    frame(MemberVersion_.tag(), List.of()),
                    dev.starframe.support.Samples.regions(),
                    1))
        .isInstanceOf(SchemaException.class)
        .hasMessageContaining("tier is missing");
  }

  @Test
  void anEmptySnapshotStopsTheRunIfItWouldCloseAMember() {
    var none = frame(Member_.tag(), List.of());
    var stored =
        frame(MemberVersion_.tag(), List.of(new MemberVersion(1, 0, null, null, Map.of())));

    assertThatThrownBy(HISTORY.changes(stored, none, 1)::collect)
        .isInstanceOf(BadValueException.class)
        .hasMessageContaining("allowingEmptySnapshot()");
    assertThat(HISTORY.changes(stored.limit(0), none, 1).collect()).isEmpty();
  }

  @Test
  void aColumnThatWouldNotBeKeptMustBeIgnoredByName() {
    var stored = frame(MemberVersion_.tag(), List.of());
    var snapshot = frame(Sighting_.tag(), List.of(new Sighting(1, 9, "gold", Map.of())));

    assertThatThrownBy(() -> HISTORY.changes(stored, snapshot, 1))
        .isInstanceOf(SchemaException.class)
        .hasMessageContaining("time would not be kept");
    assertThat(HISTORY.ignoring(Sighting_.columns().time).changes(stored, snapshot, 1).collect())
        .containsExactly(new MemberVersion(1, 1, null, "gold", Map.of()));
  }

  @Test
  void anEarlierSnapshotThatAgreesWithTheHistoryChangesNothing() {
    List<MemberVersion> stored =
        List.of(
            new MemberVersion(1, 0, 5, null, Map.of()),
            new MemberVersion(2, 5, null, null, Map.of()));

    assertThat(changes(stored, List.of(new Member(1, null, Map.of())), 0)).isEmpty();
  }
}
