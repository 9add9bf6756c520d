/** Turns a plan into a Spark dataset, with its checks. Not API. */
@NullMarked
package dev.starframe.internal.translate;

import org.jspecify.annotations.NullMarked;
