package dev.starframe.io;

import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.translate.ExceptionTranslation;
import dev.starframe.internal.write.PreparedWrite;
import dev.starframe.internal.write.WriteRequest;
import dev.starframe.version.WriteResult;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A frame together with a built-in sink.
 *
 * @param lineage a plan that shows which of the frame's columns fill those of the target
 */
record PendingOutput(
    WriteRequest request, Plan lineage, Function<WriteRequest, PreparedWrite> preparation) {
  WriteResult write() {
    return translating(() -> preparation.apply(request).complete());
  }

  /** Runs jobs of this output, and turns their failure into the exception that the user sees. */
  <T> T translating(Supplier<T> jobs) {
    return ExceptionTranslation.run(request.spark(), request.plan(), jobs);
  }

  /** Prepares the write as a part of a run, with a plan that gives the same columns. */
  PreparedWrite prepareInRun(Plan plan) {
    return translating(
        () ->
            preparation.apply(
                new WriteRequest(
                    request.spark(),
                    request.tag(),
                    plan,
                    request.target(),
                    request.options().inRun())));
  }

  String name() {
    return request.target().toString();
  }

  /** Whether the other output has the same target, or a folder inside this one's. */
  boolean contains(PendingOutput other) {
    UnaryOperator<String> asFolder = name -> (name + "/").replaceAll("/+", "/");
    return asFolder.apply(other.name()).startsWith(asFolder.apply(name()));
  }
}
