/**
 * Applies change feeds and snapshots to a table of current rows or to a type 2 dimension. The entry
 * point is {@link dev.starframe.internal.changes.ChangeAction}.
 */
@NullMarked
package dev.starframe.internal.changes;

import org.jspecify.annotations.NullMarked;
