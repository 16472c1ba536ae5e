/** NMEA 0183's position sentences. */
@NullMarked
package dev.millrace.formats.nmea;

import org.jspecify.annotations.NullMarked;
