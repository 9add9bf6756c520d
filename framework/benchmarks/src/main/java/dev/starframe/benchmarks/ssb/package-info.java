/** The 13 queries of the Star Schema Benchmark (O'Neil and others, 2009). */
@NullMarked
package dev.starframe.benchmarks.ssb;

import org.jspecify.annotations.NullMarked;
