/** Tables of a Spark catalog: Hive and Iceberg. */
@NullMarked
package dev.starframe.internal.storage.catalog;

import org.jspecify.annotations.NullMarked;
