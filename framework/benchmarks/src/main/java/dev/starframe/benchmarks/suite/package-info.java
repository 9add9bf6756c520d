/** What a standard benchmark consists of. */
@NullMarked
package dev.starframe.benchmarks.suite;

import org.jspecify.annotations.NullMarked;
