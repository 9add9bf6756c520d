package dev.starframe.lineage;

/**
 * Positions in a lineage. Java cannot search a type-level list, so a lookup has one overload for
 * each position, and takes one of these as empty varargs to give that overload an erasure of its
 * own. Never pass one.
 */
public final class At {
  private At() {}

  /**
   * Where a lookup searches by default. The processor option {@code -Astarframe.positions} raises
   * it to at most 32.
   */
  public interface InFirst16Joins {}

  /** The root of the frame. */
  public interface Root {}

  /** Joined at position 0. */
  public interface P0 {}

  /** Joined at position 1. */
  public interface P1 {}

  /** Joined at position 2. */
  public interface P2 {}

  /** Joined at position 3. */
  public interface P3 {}

  /** Joined at position 4. */
  public interface P4 {}

  /** Joined at position 5. */
  public interface P5 {}

  /** Joined at position 6. */
  public interface P6 {}

  /** Joined at position 7. */
  public interface P7 {}

  /** Joined at position 8. */
  public interface P8 {}

  /** Joined at position 9. */
  public interface P9 {}

  /** Joined at position 10. */
  public interface P10 {}

  /** Joined at position 11. */
  public interface P11 {}

  /** Joined at position 12. */
  public interface P12 {}

  /** Joined at position 13. */
  public interface P13 {}

  /** Joined at position 14. */
  public interface P14 {}

  /** Joined at position 15. */
  public interface P15 {}

  /** Joined at position 16. */
  public interface P16 {}

  /** Joined at position 17. */
  public interface P17 {}

  /** Joined at position 18. */
  public interface P18 {}

  /** Joined at position 19. */
  public interface P19 {}

  /** Joined at position 20. */
  public interface P20 {}

  /** Joined at position 21. */
  public interface P21 {}

  /** Joined at position 22. */
  public interface P22 {}

  /** Joined at position 23. */
  public interface P23 {}

  /** Joined at position 24. */
  public interface P24 {}

  /** Joined at position 25. */
  public interface P25 {}

  /** Joined at position 26. */
  public interface P26 {}

  /** Joined at position 27. */
  public interface P27 {}

  /** Joined at position 28. */
  public interface P28 {}

  /** Joined at position 29. */
  public interface P29 {}

  /** Joined at position 30. */
  public interface P30 {}

  /** Joined at position 31. */
  public interface P31 {}

  /** Left-joined at position 0. */
  public interface L0 {}

  /** Left-joined at position 1. */
  public interface L1 {}

  /** Left-joined at position 2. */
  public interface L2 {}

  /** Left-joined at position 3. */
  public interface L3 {}

  /** Left-joined at position 4. */
  public interface L4 {}

  /** Left-joined at position 5. */
  public interface L5 {}

  /** Left-joined at position 6. */
  public interface L6 {}

  /** Left-joined at position 7. */
  public interface L7 {}

  /** Left-joined at position 8. */
  public interface L8 {}

  /** Left-joined at position 9. */
  public interface L9 {}

  /** Left-joined at position 10. */
  public interface L10 {}

  /** Left-joined at position 11. */
  public interface L11 {}

  /** Left-joined at position 12. */
  public interface L12 {}

  /** Left-joined at position 13. */
  public interface L13 {}

  /** Left-joined at position 14. */
  public interface L14 {}

  /** Left-joined at position 15. */
  public interface L15 {}

  /** Left-joined at position 16. */
  public interface L16 {}

  /** Left-joined at position 17. */
  public interface L17 {}

  /** Left-joined at position 18. */
  public interface L18 {}

  /** Left-joined at position 19. */
  public interface L19 {}

  /** Left-joined at position 20. */
  public interface L20 {}

  /** Left-joined at position 21. */
  public interface L21 {}

  /** Left-joined at position 22. */
  public interface L22 {}

  /** Left-joined at position 23. */
  public interface L23 {}

  /** Left-joined at position 24. */
  public interface L24 {}

  /** Left-joined at position 25. */
  public interface L25 {}

  /** Left-joined at position 26. */
  public interface L26 {}

  /** Left-joined at position 27. */
  public interface L27 {}

  /** Left-joined at position 28. */
  public interface L28 {}

  /** Left-joined at position 29. */
  public interface L29 {}

  /** Left-joined at position 30. */
  public interface L30 {}

  /** Left-joined at position 31. */
  public interface L31 {}

  /** An overload that applies only where no plain one does: to numbers of different types. */
  public interface Mixed {}

  /**
   * The same, to a constant on the left. The constant belongs to no frame, so the right side gives
   * one.
   */
  public interface Constant extends Mixed {}

  /** Where a companion can be carried: the frames that up to eight more joins made of its own. */
  public interface InNext8Joins {}
}
