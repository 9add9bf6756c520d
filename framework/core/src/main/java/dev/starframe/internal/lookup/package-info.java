/** Dimensions as tables in memory, which the facts probe in place of a join. Not API. */
@NullMarked
package dev.starframe.internal.lookup;

import org.jspecify.annotations.NullMarked;
