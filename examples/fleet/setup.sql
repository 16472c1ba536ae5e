-- Runs at every start, so each statement must be repeatable.
create table if not exists vehicles (vehicle_id text primary key, depot text not null);

insert into vehicles
select 'v' || n, (array['North', 'East', 'South', 'West'])[1 + n % 4] from generate_series(1, 100) n
on conflict do nothing;

-- Stands in for a slow system: every call takes 60 ms, however many keys it has.
create or replace function find_vehicles(ids text[]) returns setof vehicles language sql as $$
    select pg_sleep(0.06);
    select * from vehicles where vehicle_id = any(ids);
$$;
