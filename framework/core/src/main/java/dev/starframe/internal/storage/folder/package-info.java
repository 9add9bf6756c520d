/** Finds files through Hadoop paths, and publishes written ones. */
@NullMarked
package dev.starframe.internal.storage.folder;

import org.jspecify.annotations.NullMarked;
