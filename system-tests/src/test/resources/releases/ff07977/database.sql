SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET transaction_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE public.audited (
    meter text,
    seq bigint,
    note text,
    _position bigint,
    CONSTRAINT audited_note_check CHECK ((note <> 'forbidden'::text))
);


CREATE TABLE public.latest (
    meter text,
    seq bigint,
    boot bigint,
    _position bigint,
    _late boolean
);


COMMENT ON TABLE public.latest IS 'millrace:1 Created by Millrace, which adds a column for each new field.';


CREATE TABLE public.millrace_gaps (
    pipeline text NOT NULL,
    key text NOT NULL,
    first_missing bigint NOT NULL,
    last_missing bigint NOT NULL,
    noticed_at timestamp with time zone DEFAULT now() NOT NULL,
    partition integer NOT NULL,
    id bigint NOT NULL
);


CREATE TABLE public.millrace_meta (
    version integer NOT NULL
);


CREATE TABLE public.millrace_offsets (
    pipeline text NOT NULL,
    topic_id text NOT NULL,
    partition integer NOT NULL,
    next_offset bigint DEFAULT 0 NOT NULL,
    written bigint DEFAULT 0 NOT NULL,
    rejected bigint DEFAULT 0 NOT NULL,
    skipped bigint DEFAULT 0 NOT NULL,
    late bigint DEFAULT 0 NOT NULL,
    raw_topic_id text DEFAULT ''::text NOT NULL,
    raw_offset bigint DEFAULT 0 NOT NULL,
    pending bigint DEFAULT 0 NOT NULL,
    replaying bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='20');


CREATE TABLE public.millrace_rejects (
    id bigint NOT NULL,
    pipeline text NOT NULL,
    rejected_at timestamp with time zone DEFAULT now() NOT NULL,
    stage text NOT NULL,
    reason text NOT NULL,
    detail text NOT NULL,
    key text,
    source text NOT NULL,
    raw bytea NOT NULL,
    layout text NOT NULL
);


ALTER TABLE public.millrace_rejects ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.millrace_rejects_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE public.readings (
    meter text,
    seq bigint,
    boot bigint,
    site text,
    note text,
    level double precision,
    price numeric,
    open boolean,
    "time" timestamp with time zone,
    day date,
    uid uuid,
    extra jsonb,
    region text,
    prev_seq bigint,
    prev_note text,
    prev_level double precision,
    prev_price numeric,
    prev_open boolean,
    prev_time timestamp with time zone,
    prev_day date,
    prev_uid uuid,
    prev_extra jsonb,
    _position bigint,
    _late boolean
);


COMMENT ON TABLE public.readings IS 'millrace:1 Created by Millrace, which adds a column for each new field.';


CREATE TABLE public.tracks (
    device text,
    "time" timestamp with time zone,
    latitude double precision,
    prev_time timestamp with time zone,
    _position bigint,
    _late boolean
);


COMMENT ON TABLE public.tracks IS 'millrace:1 Created by Millrace, which adds a column for each new field.';


INSERT INTO public.audited VALUES
	('unchanged', 1, NULL, 1798047728281002),
	('unchanged', 2, NULL, 1798047728281004),
	('array', 1, NULL, 1798047728281006),
	('array', 2, NULL, 1798047728281008),
	('lines', 1, NULL, 1798047728281014),
	('lines', 2, NULL, 1798047728281016),
	('no-line-end', 1, 'spaced', 1798047728281018),
	('no-line-end', 2, 'spaced', 1798047728281020),
	('pretty', 1, NULL, 1798047728281022),
	('pretty', 2, NULL, 1798047728281024),
	('western', 1, 'café', 1798047728281026),
	('western', 2, 'café', 1798047728281028),
	('wide', 1, 'Łódź', 1798047728281030),
	('wide', 2, 'Łódź', 1798047728281032),
	('document', 1, NULL, 1798047728281034),
	('document', 2, NULL, 1798047728281036),
	('restarted', 1, NULL, 1798047728281038),
	('restarted', 2, NULL, 1798047728281040),
	('changed-page', 1, NULL, 1798047728281043),
	('types', 1, 'Łódź 🚲', 1798047728522002),
	('in-flight', 1, NULL, 1798047728522004),
	('held', 1, NULL, 1798047728522006),
	('folded', 1, NULL, 1798047728522008),
	('gap', 1, NULL, 1798047728522011),
	('export', 1, 'two
lines; "quoted"', 1798047728522015),
	('export', 2, 'two
lines; "quoted"', 1798047728522017),
	('lines-first', 1, NULL, 1798047728522019),
	('after-the-cut', 1, NULL, 1798047728522022),
	('side-by-side', 1, NULL, 1798047728522024),
	('side-by-side', 2, NULL, 1798047728522026),
	('zipped', 1, NULL, 1798047728522028),
	('zipped', 2, NULL, 1798047728522030),
	('headless', 1, NULL, 1798047728522032),
	('headless', 2, NULL, 1798047728522034),
	('same-page', 1, NULL, 1798047728522036),
	('topic', 1, NULL, 1798047728522038),
	('stored', 6, NULL, 1798047728522050),
	('folded', 5, 'Łódź 🚲', 1798047728522053),
	('gap', 6, NULL, 1798047728522055),
	('restarted', 1, NULL, 1798047728281051);


INSERT INTO public.latest VALUES
	('after-the-cut', 1, 1, 1798047728522022, false),
	('array', 2, 1, 1798047728281008, false),
	('changed-page', 1, 1, 1798047728281043, false),
	('document', 2, 1, 1798047728281036, false),
	('export', 2, 1, 1798047728522017, false),
	('headless', 2, 1, 1798047728522034, false),
	('held', 1, 1, 1798047728522006, false),
	('in-flight', 1, 1, 1798047728522004, false),
	('lines', 2, 1, 1798047728281016, false),
	('lines-first', 1, 1, 1798047728522019, false),
	('no-line-end', 2, 1, 1798047728281020, false),
	('pretty', 2, 1, 1798047728281024, false),
	('same-page', 1, 1, 1798047728522036, false),
	('side-by-side', 2, 1, 1798047728522026, false),
	('topic', 1, 1, 1798047728522038, false),
	('types', 1, 1, 1798047728522002, false),
	('unchanged', 2, 1, 1798047728281004, false),
	('western', 2, 1, 1798047728281028, false),
	('wide', 2, 1, 1798047728281032, false),
	('zipped', 2, 1, 1798047728522030, false),
	('stored', 6, 1, 1798047728522050, false),
	('folded', 5, 1, 1798047728522053, false),
	('gap', 6, 1, 1798047728522055, false),
	('restarted', 1, 2, 1798047728281051, false);


INSERT INTO public.millrace_gaps VALUES
	('meters', 'folded', 2, 4, '2026-12-23 17:42:39.178091+00', 0, 1798047728522052),
	('meters', 'gap', 2, 5, '2026-12-23 17:42:39.178091+00', 0, 1798047728522054);


INSERT INTO public.millrace_meta VALUES
	(1);


INSERT INTO public.millrace_offsets VALUES
	('meters', 'bMbDmNEPQQSjHSrhW6wJvA', 1, 136, 1, 4, 0, 0, '_E2Ei7eXScGmo0GjDHsUqA', 150, 0, 0),
	('meters', 'bMbDmNEPQQSjHSrhW6wJvA', 0, 136, 39, 12, 1950, 0, '_E2Ei7eXScGmo0GjDHsUqA', 145, 0, 0),
	('tracks', 'P2o_cNeUTUy8ecIoBc5ZLw', 0, 4, 4, 3, 0, 0, 'P9DkYxCTR1GcCPcG9b51_Q', 13, 4, 0);


INSERT INTO public.millrace_rejects OVERRIDING SYSTEM VALUE VALUES
	(1, 'tracks', '2026-12-23 17:41:44.40101+00', 'parse', 'malformed', 'the checksum is "00", but the sentence adds up to 2E', 'boat', 'boat.nmea:1', '\x244750524d432c3038303030302c412c353232322e3230302c4e2c30303435332e3430302c452c352e352c39302e302c3130303632342c2c2a3030', '{"format":"nmea","dialect":"boat","header":[]}'),
	(2, 'tracks', '2026-12-23 17:41:57.904663+00', 'order', 'late', 'time 2024-06-10T08:02:00Z came after later records had left', 'boat', 'boat.nmea:11', '\x244750524d432c3038303230302c412c353230322e3030302c4e2c30303433302e3030302c452c352e352c39302e302c3130303632342c2c2a3244', '{"format":"nmea","dialect":"boat","header":[]}'),
	(3, 'tracks', '2026-12-23 17:41:57.904663+00', 'order', 'late', 'time 2024-06-10T08:02:00Z came after later records had left', 'my phone', 'phone.txt:5', '\x6465766963653d6d792b70686f6e652674696d653d323032342d30362d3130543038253341303225334130305a266c617469747564653d35322e3032', '{"format":"form","dialect":"","header":[]}'),
	(4, 'meters', '2026-12-23 17:42:12.217173+00', 'parse', 'too_large', 'the record is 3.0 KB; the limit is 2 KB (record.max_size); only its start is kept here', NULL, 'files/lines.jsonl:8', '\x7b226d65746572223a22746f6f2d6c61726765222c22736571223a312c22626f6f74223a312c2273697465223a226e6f727468222c226e6f7465223a22787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878787878', '{"format":"json","dialect":"","header":[]}'),
	(5, 'meters', '2026-12-23 17:42:12.217173+00', 'parse', 'malformed', 'not valid JSON: Unrecognized token ''not'': was expecting (JSON String, Number, Array, Object or token ''null'', ''true'' or ''false'')', NULL, 'files/lines.jsonl:3', '\x6e6f74204a534f4e', '{"format":"json","dialect":"","header":[]}'),
	(6, 'meters', '2026-12-23 17:42:12.217173+00', 'parse', 'malformed', 'the record is not a JSON object', NULL, 'files/lines.jsonl:6', '\x5b7b226d65746572223a22696e2d627261636b657473222c22736571223a312c22626f6f74223a312c2273697465223a226e6f727468227d2c7b226d65746572223a22696e2d627261636b657473222c22736571223a322c22626f6f74223a312c2273697465223a226e6f727468227d5d', '{"format":"json","dialect":"","header":[]}'),
	(7, 'meters', '2026-12-23 17:42:12.217173+00', 'parse', 'missing_field', 'seq: a value is required', 'stored-unnumbered', '127.0.0.1:52976:8', '\x7b226d65746572223a2273746f7265642d756e6e756d6265726564227d', '{"format":"json","dialect":"","header":[]}'),
	(8, 'meters', '2026-12-23 17:42:12.696172+00', 'parse', 'malformed', 'the row has 2 columns, and the header has 6', 'export', 'files/export.csv:5', '\x6578706f72743b746f6f20666577', '{"format":"csv","dialect":";,","header":["Meter","Seq","Boot","Site","Level","Note"]}'),
	(9, 'meters', '2026-12-23 17:42:12.696172+00', 'parse', 'malformed', 'not valid JSON: Unexpected end-of-input within/between Object entries', 'cut short', 'files/lines.jsonl:4', '\x7b226d65746572223a226375742073686f7274222c', '{"format":"json","dialect":"","header":[]}'),
	(10, 'meters', '2026-12-23 17:42:12.696172+00', 'parse', 'invalid_value', 'level: "high" is not a number', 'stored', '127.0.0.1:52976:1', '\x7b226d65746572223a2273746f726564222c22736571223a312c22626f6f74223a312c2273697465223a226e6f727468222c226c6576656c223a2268696768227d', '{"format":"json","dialect":"","header":[]}'),
	(11, 'meters', '2026-12-23 17:42:12.696172+00', 'parse', 'out_of_range', 'level: 101.0 is above the maximum of 100', 'stored', '127.0.0.1:52976:2', '\x7b226d65746572223a2273746f726564222c22736571223a322c22626f6f74223a312c2273697465223a226e6f727468222c226c6576656c223a3130317d', '{"format":"json","dialect":"","header":[]}'),
	(12, 'meters', '2026-12-23 17:42:12.696172+00', 'derive', 'expression_failed', 'filter: / by zero', 'stored', '127.0.0.1:52976:4', '\x7b226d65746572223a2273746f726564222c22736571223a342c22626f6f74223a312c2273697465223a226e6f727468222c226e6f7465223a226661696c227d', '{"format":"json","dialect":"","header":[]}'),
	(13, 'meters', '2026-12-23 17:42:12.696172+00', 'order', 'duplicate', 'seq 6 has come before', 'stored', '127.0.0.1:52976:7', '\x7b226d65746572223a2273746f726564222c22736571223a362c22626f6f74223a312c2273697465223a226e6f727468227d', '{"format":"json","dialect":"","header":[]}'),
	(14, 'meters', '2026-12-23 17:42:13.325535+00', 'enrich', 'lookup_missing', 'site: the key "unknown" was not found', 'export-replayed', 'files/export.csv:4', '\x6578706f72742d7265706c617965643b313b313b756e6b6e6f776e3b322c353b', '{"format":"csv","dialect":";,","header":["Meter","Seq","Boot","Site","Level","Note"]}'),
	(15, 'meters', '2026-12-23 17:42:13.325535+00', 'enrich', 'lookup_missing', 'site: the key "unknown" was not found', 'replayed-to-batch', '127.0.0.1:52976:1', '\x7b226d65746572223a227265706c617965642d746f2d6261746368222c22736571223a312c22626f6f74223a312c2273697465223a22756e6b6e6f776e227d', '{"format":"json","dialect":"","header":[]}'),
	(16, 'meters', '2026-12-23 17:42:13.325535+00', 'enrich', 'lookup_missing', 'site: the key "unknown" was not found', 'replayed-to-raw', '127.0.0.1:52976:2', '\x7b226d65746572223a227265706c617965642d746f2d726177222c22736571223a312c22626f6f74223a312c2273697465223a22756e6b6e6f776e227d', '{"format":"json","dialect":"","header":[]}'),
	(17, 'meters', '2026-12-23 17:42:13.325535+00', 'enrich', 'lookup_missing', 'site: the key "unknown" was not found', 'replayed-later', '127.0.0.1:52976:1', '\x7b226d65746572223a227265706c617965642d6c61746572222c22736571223a312c22626f6f74223a312c2273697465223a22756e6b6e6f776e227d', '{"format":"json","dialect":"","header":[]}'),
	(18, 'meters', '2026-12-23 17:42:13.325535+00', 'enrich', 'lookup_failed', 'site: the key "refused": the service answered HTTP 400', 'stored', '127.0.0.1:52976:3', '\x7b226d65746572223a2273746f726564222c22736571223a332c22626f6f74223a312c2273697465223a2272656675736564227d', '{"format":"json","dialect":"","header":[]}'),
	(19, 'meters', '2026-12-23 17:42:13.325535+00', 'sink', 'refused_by_database', 'audited: new row for relation "audited" violates check constraint "audited_note_check"; Failing row contains (stored, 5, forbidden, 1798047728522048).', 'stored', '127.0.0.1:52976:5', '\x7b226d65746572223a2273746f726564222c22736571223a352c22626f6f74223a312c2273697465223a226e6f727468222c226e6f7465223a22666f7262696464656e227d', '{"format":"json","dialect":"","header":[]}');


INSERT INTO public.readings VALUES
	('unchanged', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281002, false),
	('unchanged', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281004, false),
	('array', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281006, false),
	('array', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281008, false),
	('lines', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281014, false),
	('lines', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281016, false),
	('no-line-end', 1, 1, 'north', 'spaced', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281018, false),
	('no-line-end', 2, 1, 'north', 'spaced', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, 'spaced', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281020, false),
	('pretty', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281022, false),
	('pretty', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281024, false),
	('western', 1, 1, 'north', 'café', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281026, false),
	('western', 2, 1, 'north', 'café', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, 'café', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281028, false),
	('wide', 1, 1, 'north', 'Łódź', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281030, false),
	('wide', 2, 1, 'north', 'Łódź', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, 'Łódź', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281032, false),
	('document', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281034, false),
	('document', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281036, false),
	('restarted', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281038, false),
	('restarted', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281040, false),
	('changed-page', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281043, false),
	('types', 1, 1, 'north', 'Łódź 🚲', -0.25, 12345.25, true, '2024-06-10 08:00:00.123456+00', '1969-07-20', '0f8fad5b-d9cb-469f-a165-70867728950e', '{"tags": ["a", "é"]}', 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522002, false),
	('in-flight', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522004, false),
	('held', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522006, false),
	('folded', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522008, false),
	('gap', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522011, false),
	('export', 1, 1, 'north', 'two
lines; "quoted"', 1.5, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522015, false),
	('export', 2, 1, 'north', 'two
lines; "quoted"', 1.5, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, 'two
lines; "quoted"', 1.5, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522017, false),
	('lines-first', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522019, false),
	('after-the-cut', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522022, false),
	('side-by-side', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522024, false),
	('side-by-side', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522026, false),
	('zipped', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522028, false),
	('zipped', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522030, false),
	('headless', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522032, false),
	('headless', 2, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522034, false),
	('same-page', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522036, false),
	('topic', 1, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522038, false),
	('stored', 6, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 5, 'forbidden', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522050, false),
	('folded', 5, 1, 'north', 'Łódź 🚲', -0.25, 12345.25, true, '2024-06-10 08:00:00.123456+00', '1969-07-20', '0f8fad5b-d9cb-469f-a165-70867728950e', '{"tags": ["a", "é"]}', 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522053, false),
	('gap', 6, 1, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728522055, false),
	('restarted', 1, 2, 'north', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'around north', 2, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1798047728281051, false);


INSERT INTO public.tracks VALUES
	('boat', '2024-06-10 08:11:00+00', 52.18333333333333, NULL, 1798047702817006, false),
	('boat', '2024-06-10 08:12:00+00', 52.2, '2024-06-10 08:11:00+00', 1798047702817007, false),
	('my phone', '2024-06-10 08:11:00+00', 52.11, NULL, 1798047702817008, false),
	('my phone', '2024-06-10 08:12:00+00', 52.12, '2024-06-10 08:11:00+00', 1798047702817009, false);


SELECT pg_catalog.setval('public.millrace_rejects_id_seq', 19, true);


ALTER TABLE ONLY public.millrace_gaps
    ADD CONSTRAINT millrace_gaps_pkey PRIMARY KEY (pipeline, partition, id);


ALTER TABLE ONLY public.millrace_offsets
    ADD CONSTRAINT millrace_offsets_pkey PRIMARY KEY (pipeline, topic_id, partition);


ALTER TABLE ONLY public.millrace_rejects
    ADD CONSTRAINT millrace_rejects_pkey PRIMARY KEY (id);


CREATE UNIQUE INDEX latest_meter_idx ON public.latest USING btree (meter);
