/** Turns text into values, and refuses what does not fit or could mean two things. */
@NullMarked
package dev.starframe.internal.storage.text.value;

import org.jspecify.annotations.NullMarked;
