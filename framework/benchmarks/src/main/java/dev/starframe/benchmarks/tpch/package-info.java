/** The 22 queries of TPC-H. */
@NullMarked
package dev.starframe.benchmarks.tpch;

import org.jspecify.annotations.NullMarked;
