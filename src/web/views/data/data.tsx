import { Button, Group, Text, TextInput } from "@mantine/core";
import { IconSearch } from "@tabler/icons-react";
import { useEffect, useState } from "react";
import { useQuestion } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { type Database, DatabaseChoice, WithDatabase } from "../../parts/database-choice.js";
import { plural } from "../../parts/format.js";
import { Heading, Panel } from "../../parts/heading.js";
import { Answered, Empty } from "../../parts/states.js";
import { useSteadyPosition } from "./steady.js";
import "./data.css";
import { RangePager } from "../../parts/range-pager.js";
import { History } from "./history.js";
import { bare, markedHex, readPath, wholeNumber } from "./path.js";
import { Segment } from "./segment.js";
import { Tree, type TwinPage } from "./tree.js";

export function Data() {
  return <WithDatabase>{(database) => <Browser key={database.name} {...database} />}</WithDatabase>;
}

function Browser({ name: db, access }: Database) {
  const { key, first, segment } = useParameters();
  const at = `@${useSteadyPosition("twins")}`;
  const named = readPath(segment);
  const [root] = named;
  const near = key ? { key } : root && { key: markedHex(root.key), rank: root.rank };
  const roots = useQuestion("twins", { db, at, first: wholeNumber(first), ...near });
  const page = roots.data;
  const offered = key ? page?.found?.path : page?.rows[0]?.path;
  const chosen = root ? named : bare(offered ?? []);
  const note = page && `${access} · ${plural(page.total, "record")}`;
  return (
    <>
      <Heading
        title="Data"
        note={note && `${note} in ${page.inKeyOrder ? "key" : "randomizer"} sequence`}
      >
        <Search searched={key} field={page?.keyField} />
        <DatabaseChoice />
      </Heading>
      <div className="fill data-panels">
        <Panel
          title="Records"
          aside={
            page && (
              <RangePager
                page={page}
                of="records"
                go={(to) => setParameters({ first: String(to) })}
              />
            )
          }
        >
          <Answered asked={roots} loading="Opening the database at this moment">
            {(answer) => {
              if (!answer) return <Empty title={`${db} was not defined at this moment`} />;
              if (answer.total === 0) return <Empty title={`No records in ${db} at this moment`} />;
              return (
                <>
                  {key && !roots.isPlaceholderData && <Miss typed={key} page={answer} />}
                  <Tree db={db} at={at} roots={answer} chosen={chosen} />
                </>
              );
            }}
          </Answered>
        </Panel>
        <Segment db={db} at={at} path={chosen} />
        <History key={chosen[0]?.key} db={db} rootKey={chosen[0]?.key} />
      </div>
    </>
  );
}

function Search({ searched = "", field }: { searched?: string; field?: string | null }) {
  const [typed, setTyped] = useState(searched);
  useEffect(() => setTyped(searched), [searched]);
  return (
    <search>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          setParameters({ key: typed, first: undefined, segment: undefined });
        }}
      >
        <Group gap={6} wrap="nowrap">
          <TextInput
            aria-label="Root key"
            placeholder={`${field ?? "Root key"} or X'..'`}
            leftSection={<IconSearch size={14} />}
            classNames={{ input: "mono" }}
            w={240}
            spellCheck={false}
            value={typed}
            onChange={(event) => setTyped(event.currentTarget.value)}
          />
          <Button type="submit" variant="default">
            Find
          </Button>
        </Group>
      </form>
    </search>
  );
}

function Miss({ typed, page: { found, segment, inKeyOrder } }: { typed: string; page: TwinPage }) {
  if (found?.exact) return null;
  const instead = found ? "; this is the next higher" : inKeyOrder ? ", or a higher one" : "";
  return (
    <Text size="sm" className="data-miss" role="status">
      No {segment} has the key <span className="mono">{typed}</span>
      {instead}.
    </Text>
  );
}
