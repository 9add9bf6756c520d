package dev.starframe.meaning;

import static dev.starframe.testkit.TestSpark.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.expr.Aggregates;
import dev.starframe.expr.Expressions;
import dev.starframe.fault.DataException;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.StarframeException;
import dev.starframe.io.Database;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.join.Join;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Embedded;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.Sensitive;
import dev.starframe.schema.Tag;
import dev.starframe.testkit.TestSpark;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No message, cause, audit, explanation or table shows a sensitive value or a password. */
class SensitiveMessagesTest {
  private static final String SECRET = "987654321";

  @Dimension
  record Patient(@Key @Sensitive String number, int age) {}

  @Dimension
  record Label(@Key String text, int age) {}

  @Embedded
  record Permit(@Sensitive String number, int year) {}

  @Dimension
  record Driver(@Key Permit permit) {}

  @Fact
  record Wages(@Sensitive @Decimal(precision = 9, scale = 0) List<BigDecimal> amounts) {}

  @Fact
  record Tally(long patients) {}

  private static final Patient_<Patient, Nil> PATIENT = Patient_.columns();

  @TempDir Path folder;
  private final AnnotatedDataFrame<Patient, Nil> patients =
      frame(Patient_.tag(), new Patient(SECRET + "x", 30), new Patient(SECRET + "x", 40));
  private final AnnotatedDataFrame<Label, Nil> labels =
      Label_.project(patients).text(PATIENT.number.upper()).age(PATIENT.age);

  @Test
  void aCrosstabPrintsNone() {
    assertThat(labels.crosstab(Label_.columns().text, Label_.columns().age).toString())
        .contains("30")
        .doesNotContain(SECRET);
  }

  private static Throwable hidden(ThrowingCallable failing) {
    Throwable failure = catchThrowable(failing);
    assertThat(failure).isInstanceOf(StarframeException.class);
    assertThat(ExceptionUtils.getStackTrace(failure)).doesNotContain(SECRET);
    if (failure instanceof DataException fault) {
      assertThat(fault.values()).noneMatch(value -> value.contains(SECRET));
    }
    return failure;
  }

  private ThrowingCallable reading(Tag<?> tag, String file, String text) throws IOException {
    Files.createDirectories(folder.resolve(file).getParent());
    Files.writeString(folder.resolve(file), text);
    return () -> Sources.csv(tag, folder.toString()).read(TestSpark.session()).collect();
  }

  @Test
  void aValueStaysSecretInAnotherRecord() {
    var others = frame(Label_.tag(), new Label("other", 1));
    var copied = patients.records().map(Label_.tag(), it -> new Label(it.number(), it.age()));
    var relation = Join.on(Label_.columns().text, Label_.columns().text);

    assertThat(hidden(labels::cacheChecked))
        .isInstanceOf(DuplicateKeyException.class)
        .hasMessageContaining("text = <hidden>");
    hidden(copied::cacheChecked);
    hidden(() -> labels.writeTo(Sinks.parquet(Label_.tag(), folder + "/out")));
    assertThat(labels.join(others).on(relation).audit().toString()).doesNotContain(SECRET);
    assertThat(labels.toTable(5)).contains("<hidden>", "40").doesNotContain(SECRET);
  }

  @Test
  void aCountIsShownAndAConstantIsNot() {
    assertThat(Tally_.summarize(patients).patients(Aggregates.count(PATIENT.number)).toTable(1))
        .endsWith("2\n");
    assertThat(patients.filter(PATIENT.number.isNot(SECRET).and(PATIENT.age.isNot(31))).explain())
        .contains("31")
        .doesNotContain(SECRET);
    assertThat(labels.filter(Label_.columns().text.isNot(SECRET)).explain()).doesNotContain(SECRET);
  }

  @Test
  void theMessageOfSparkOrOfALambdaIsWithheld() {
    var cast = Expressions.call(number -> number.cast("long"), PATIENT.number).asLong();

    assertThat(hidden(() -> patients.filter(cast.isPresent()).count()))
        .hasMessageContaining("CAST_INVALID_INPUT");
    assertThat(
            hidden(
                () -> patients.records().filter(it -> Integer.parseInt(it.number()) > 0).count()))
        .hasMessageContaining("NumberFormatException");
  }

  @Test
  void aPartMakesItsRecordSecretAndAListItsElements() throws IOException {
    var twice = new Driver(new Permit(SECRET, 2030));

    hidden(() -> frame(Driver_.tag(), twice, twice).cacheChecked());
    hidden(() -> frame(Wages_.tag(), new Wages(List.of(new BigDecimal(SECRET + ".5")))));
    hidden(
        reading(
            Driver_.tag(),
            "a.csv",
            "permit\n\"{\"\"number\"\":\"\"" + SECRET + "\"\",\"\"year\"\":\"\"soon\"\"}\"\n"));
  }

  @Test
  void aRowThatIsTakenForTheHeaderIsNotShown() throws IOException {
    assertThat(hidden(reading(Patient_.tag(), "a.csv", SECRET + ",30\nx,40\n")))
        .hasMessageContaining("number is missing");
  }

  @ParameterizedTest
  @ValueSource(strings = {"age\nold\n", "years\n1\n"})
  void theNameOfAPartitionIsNotShown(String text) throws IOException {
    assertThat(hidden(reading(Patient_.tag(), "number=" + SECRET + "/a.csv", text)))
        .hasMessageContaining("number=<hidden>/a.csv");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "jdbc:mysql://reader:%s;x@db/shop",
        "jdbc:mysql://reader:%s/?x@db/shop",
        "jdbc:mysql://reader:%s;a=b@db/shop",
        "jdbc:mysql://db/shop?password2=%s",
        "jdbc:postgresql://db/shop?pass%%77ord=%s",
        "jdbc:oracle:thin:reader/%s&c=d@db",
        "jdbc:oracle:oci:reader/%s",
        "jdbc:odd:reader:%s@db/shop",
        "jdbc:db2://db/shop:encryptionKey=%s;",
        "jdbc:oracle:thin:reader/%s@db:1521/shop"
      })
  void aUrlWithAPasswordIsRefused(String url) {
    hidden(() -> Database.at(url.formatted(SECRET)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "jdbc:postgresql://db:5432/shop?user=ann@corp",
        "jdbc:sqlserver://db:1433;user=ann@corp",
        "jdbc:oracle:thin:@//db:1521/shop",
        "jdbc:redshift:iam://db:us-east-1/shop?DbUser=ann@corp",
        "jdbc:db2://db:50000/shop:user=ann@corp;",
        "jdbc:sqlserver://db:1433;useDefaultGSSCredential=true",
        "jdbc:oracle:thin:@db:1521:shop"
      })
  void anAtSignAloneIsNoPassword(String url) {
    assertThat(Database.at(url).toString()).contains("db:");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "file://reader:%s@127.0.0.1/shops",
        "s3a://key:a/%s@b@lake/shops",
        "s3a://key:123/%s@lake/shops",
        "//me:%s@127.0.0.1/shops",
        "odd:/me:%s@127.0.0.1/shops",
        "odd://me:%s%%40127.0.0.1/shops",
        "odd://127.0.0.1/shops?sv=1&sig=%s",
        "sftp://me:123/%s@127.0.0.1/shops"
      })
  void aPathWithAPasswordIsRefused(String path) {
    hidden(() -> Sources.parquet(Label_.tag(), path.formatted(SECRET)));
    hidden(() -> Sinks.delta(Label_.tag(), path.formatted(SECRET)));
  }

  @Test
  void aPasswordInAnotherLibrarysErrorIsHidden() {
    var failing =
        TestSpark.session()
            .range(1)
            .selectExpr(
                "CAST(raise_error('Cannot open odd://me:"
                    + SECRET
                    + "@lake/a.parquet') AS string) AS text",
                "1 AS age");

    hidden(AnnotatedDataFrame.adopt(Label_.tag(), failing)::collect);
  }

  @Test
  void aPortBeforeAnAtSignIsNoPassword() {
    assertThat(Sinks.parquet(Label_.tag(), "hdfs://127.0.0.1:8020/mail/ann@corp").toString())
        .contains("8020/mail/ann@corp");
  }
}
