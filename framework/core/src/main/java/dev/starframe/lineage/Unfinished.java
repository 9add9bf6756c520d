package dev.starframe.lineage;

/**
 * Something that becomes a frame by one more step, which a compile error then names. See {@link
 * NotAFrame}.
 */
public interface Unfinished<Step> {}
