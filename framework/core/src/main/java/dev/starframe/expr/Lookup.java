package dev.starframe.expr;

import dev.starframe.lineage.At;
import dev.starframe.lineage.Cons;
import dev.starframe.lineage.Inner;
import dev.starframe.lineage.Left;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.Nil;
import dev.starframe.lineage.NotAFrame;
import dev.starframe.lineage.NotJoined;
import dev.starframe.lineage.Unfinished;
import dev.starframe.schema.Tag;

/**
 * Finds a dataset that is declared by hand among the first 16 joins of a frame: {@code
 * Lookup.in(tag, frame)}. A generated companion has the same overloads for its own dataset.
 */
public final class Lookup {
  private Lookup() {}

  /** The columns of a dataset without joins, for a relation or a source's condition. */
  public static <X> Columns<X, X, Nil> columns(Tag<X> tag) {
    return new Columns<>(tag);
  }

  /** The frame's root. */
  public static <X, J extends Lineage> Columns<X, X, J> in(
      Tag<X> tag, Scope<X, J> frame, At.Root... at) {
    return new Columns<>(tag);
  }

  // Joined, at each position of the lineage.
  // spotless:off
  public static <X, D, J extends Cons<Inner<X>, ?>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P0... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<Inner<X>, ?>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P1... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P2... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P3... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P4... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P5... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P6... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P7... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P8... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P9... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P10... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P11... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P12... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P13... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P14... at) { return new Columns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Inner<X>, ?>>>>>>>>>>>>>>>>> Columns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.P15... at) { return new Columns<>(tag); }
  // spotless:on

  // Left-joined, at each position.
  // spotless:off
  public static <X, D, J extends Cons<Left<X>, ?>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L0... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<Left<X>, ?>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L1... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L2... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L3... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L4... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L5... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L6... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L7... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L8... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L9... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L10... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L11... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L12... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L13... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L14... at) { return new LeftColumns<>(tag); }
  public static <X, D, J extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<?, ? extends Cons<Left<X>, ?>>>>>>>>>>>>>>>>> LeftColumns<X, D, J> in(Tag<X> tag, Scope<D, J> frame, At.L15... at) { return new LeftColumns<>(tag); }
  // spotless:on

  /** Not in the frame. The result is good for nothing, so its use does not compile. */
  public static <X> NotJoined<X, At.InFirst16Joins> in(
      Tag<X> tag, Scope<?, ?> frame, Object... at) {
    return NotJoined.of(tag.type());
  }

  // It is no frame.
  // spotless:off
  public static <S> NotAFrame<S> in(Tag<?> tag, Unfinished<S> frame, Object... at) { return NotAFrame.of(frame); }
  public static NotAFrame<NotAFrame.PassAFrameOrAdoptADataset> in(Tag<?> tag, Object frame, Object... at) { return NotAFrame.of(frame); }
  // spotless:on

}
