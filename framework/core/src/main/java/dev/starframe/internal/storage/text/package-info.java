/** Reads and writes CSV and JSON Lines. */
@NullMarked
package dev.starframe.internal.storage.text;

import org.jspecify.annotations.NullMarked;
