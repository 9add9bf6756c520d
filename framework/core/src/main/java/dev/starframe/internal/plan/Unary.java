package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;

/** A step with one input, whose columns and properties it keeps unless it says otherwise. */
public sealed interface Unary extends Plan
    permits Filter,
        Derive,
        Select,
        Grouping,
        Explode,
        Latest,
        UniqueKey,
        Sort,
        Limit,
        Repartition,
        Broadcast,
        Estimated,
        Cached {
  Plan input();

  Plan withInput(Plan input);

  @Override
  default Seq<Ref> columns() {
    return input().columns();
  }

  @Override
  default Seq<Plan> inputs() {
    return Vector.of(input());
  }

  @Override
  default Plan withInputs(Seq<Plan> inputs) {
    return withInput(inputs.head());
  }

  @Override
  default Option<Size> size() {
    return input().size();
  }

  @Override
  default Set<Ref> needs(Set<Ref> wanted) {
    return wanted;
  }
}
