/** The benchmarks. Each compares variants within one run. */
@NullMarked
package dev.starframe.benchmarks;

import org.jspecify.annotations.NullMarked;
