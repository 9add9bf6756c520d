/** Tables of a database. */
@NullMarked
package dev.starframe.internal.storage.jdbc;

import org.jspecify.annotations.NullMarked;
