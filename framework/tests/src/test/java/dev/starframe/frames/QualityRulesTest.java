package dev.starframe.frames;

import static dev.starframe.support.Samples.MILL;
import static dev.starframe.support.Samples.TEA;
import static dev.starframe.support.Samples.customers;
import static dev.starframe.support.Samples.frame;
import static dev.starframe.support.Samples.january;
import static dev.starframe.support.Samples.products;
import static dev.starframe.support.Samples.sales;
import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.QualityRule;
import dev.starframe.Quarantined;
import dev.starframe.fault.BrokenRuleException;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.Sensitive;
import dev.starframe.support.Customer_;
import dev.starframe.support.Sale_;
import dev.starframe.support.Shop.Sale;
import dev.starframe.testkit.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QualityRulesTest {
  @Fact
  record Flagged(int id, List<String> rules) {}

  @Fact
  record Person(@Key int id, int age, @Sensitive String mail) {}

  private static final Sale_<Sale, Nil> SALE = Sale_.columns();
  private static final QualityRule<Sale, Nil> LARGE =
      QualityRule.of("large", SALE.amount.atLeast(3));

  @Test
  void aRowThatIsSetAsideListsEveryRuleThatItBreaks() {
    var checked =
        sales()
            .check(
                LARGE.settingAside(),
                QualityRule.match("product", products(TEA), Sale_.PRODUCT.strict()).settingAside(),
                QualityRule.of("late", SALE.day.is(january(4))).counting());

    assertThat(checked.passed().collect()).extracting(Sale::saleId).containsExactlyInAnyOrder(3, 4);
    assertThatFrame(
            Flagged_.project(checked.setAside()).id(SALE.saleId).rules(checked.brokenRules()))
        .hasRows(
            new Flagged(1, List.of("large", "late")),
            new Flagged(2, List.of("large", "product", "late")));
    assertThat(checked.counts().read()).isEqualTo(4);
    assertThat(checked.counts().broken())
        .containsExactly(Map.entry("large", 2L), Map.entry("product", 1L), Map.entry("late", 3L));
  }

  @Test
  void aRuleOnTheRecordFitsAFrameThatHasJoinedItsDimension() {
    var joined = sales().join(customers()).on(Sale_.CUSTOMER);

    var checked =
        joined.check(
            List.of(QualityRule.match("known", customers(MILL), Sale_.CUSTOMER).counting()),
            QualityRule.of("credit", Customer_.in(joined).credit.greaterThan(50L)).settingAside());

    assertThat(checked.counts().broken())
        .containsExactly(Map.entry("known", 2L), Map.entry("credit", 2L));
    assertThat(checked.passed().filter(Customer_.in(joined).name.is("mill")).count()).isEqualTo(2);
  }

  @Test
  void aLimitStopsTheRunOnlyAboveIt() {
    assertThat(sales().check(LARGE.counting().failingAbove(0.5)).passed().count()).isEqualTo(4);
    assertThat(sales().check(LARGE.counting()).counts().broken()).containsEntry("large", 2L);
    assertThat(sales().check().counts().read()).isEqualTo(4);
    assertThat(sales().limit(0).check(LARGE).counts().read()).isZero();
    assertThatThrownBy(() -> sales().check(LARGE.settingAside().failingAbove(0.25)))
        .hasMessageContaining(
            "2 of 4 rows of Sale break the rule 'large', which is more than its limit of 25%");
    assertThatThrownBy(
            () ->
                frame(Person_.tag(), List.of(new Person(7, -1, "a")))
                    .check(QualityRule.of("age", Person_.columns().age.atLeast(0))))
        .isInstanceOfSatisfying(
            BrokenRuleException.class, fault -> assertThat(fault.values()).containsExactly("7"));
  }

  @Test
  void unreadableRowsJoinTheQuarantineWithoutSensitiveValues(@TempDir Path folder)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("people.csv"), "id,age,mail\n1,30,secret\n2,-1,secret\n3,old,secret\n");

    var checked =
        Sources.csv(Person_.tag(), file.toString())
            .readWithRejects(TestSpark.session())
            .check(List.of(QualityRule.of("age", Person_.columns().age.atLeast(0)).settingAside()));
    checked.quarantine().writeTo(Sinks.parquet(Quarantined.tag(), folder + "/quarantine"));

    List<Quarantined> rows =
        Sources.parquet(Quarantined.tag(), folder + "/quarantine")
            .read(TestSpark.session())
            .collect();
    assertThat(rows)
        .hasSize(2)
        .contains(new Quarantined("Person", List.of("age"), "{\"id\":2,\"age\":-1}", null));
    assertThat(rows.toString()).contains("line 4").doesNotContain("secret");
    assertThat(List.of(checked.counts().read(), checked.counts().passed())).containsExactly(3L, 1L);
  }
}
