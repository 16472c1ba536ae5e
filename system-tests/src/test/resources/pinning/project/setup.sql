create table if not exists audited (meter text, seq bigint, note text check (note <> 'forbidden'), _position bigint);
