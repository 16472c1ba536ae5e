/** The rules by which a load's rows, rejects and replays are stored and counted, in whatever database. */
@NullMarked
package dev.millrace.database.load;

import org.jspecify.annotations.NullMarked;
