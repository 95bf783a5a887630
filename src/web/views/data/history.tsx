import { Anchor, Badge, Group, Text } from "@mantine/core";
import { useState } from "react";
import { type Answer, useQuestion } from "../../api/hooks.js";
import { setMoment, useMoment } from "../../frame/moment.js";
import { count, plural, time } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { RangePager } from "../../parts/range-pager.js";
import { Answered, Empty } from "../../parts/states.js";
import { ChangeKind, FieldChanges } from "../changes/change.js";
import { markedHex, pathText } from "./path.js";
import { useSteady } from "./steady.js";

type Entry = Answer<"recordHistory">["rows"][number];

export function History({ db, rootKey }: { db: string; rootKey: string | undefined }) {
  const { end, resolved } = useMoment();
  const [first, setFirst] = useState(0);
  const version = useSteady(end, "recordHistory");
  const asked = useQuestion(
    "recordHistory",
    { db, key: markedHex(rootKey ?? ""), first },
    { enabled: rootKey !== undefined, version },
  );
  const position = resolved?.position ?? 0;
  return (
    <Panel
      title="History"
      aside={asked.data && <RangePager page={asked.data} of="entries" go={setFirst} />}
    >
      {rootKey === undefined ? (
        <Empty title="No record is chosen" />
      ) : (
        <Answered asked={asked} loading="Reading the log">
          {({ rows, first: skipped }) => {
            if (rows.length === 0) return <Empty title="No record has ever had this key" />;
            const latest = rows.findIndex(({ moment }) => moment <= position);
            const current = latest > 0 || skipped === 0 ? latest : -1;
            return (
              <>
                <Text size="xs" c="dimmed" mb={4}>
                  Choose a time (UTC) to see the record then.
                </Text>
                <ol className="data-history">
                  {rows.map((entry, index) => (
                    <li key={entry.position} aria-current={index === current || undefined}>
                      <Happening entry={entry} isCurrent={index === current} />
                    </li>
                  ))}
                </ol>
              </>
            );
          }}
        </Answered>
      )}
    </Panel>
  );
}

function Happening({ entry, isCurrent }: { entry: Entry; isCurrent: boolean }) {
  const { change, changes, segments, dependents, moreChanges } = entry;
  const whole = segments !== null;
  const listed = change === "loaded" ? [] : changes;
  return (
    <>
      <Group gap={6} justify="space-between" wrap="nowrap">
        <Anchor
          component="button"
          className="mono number"
          fz="xs"
          title={`${time(entry.time, "microseconds")} UTC, position ${count(entry.position)}`}
          onClick={() => setMoment(`@${entry.moment}`)}
        >
          {time(entry.time)}
        </Anchor>
        {isCurrent && (
          <Badge size="xs" variant="outline" flex="none">
            shown
          </Badge>
        )}
        <Text
          size="xs"
          c="dimmed"
          truncate
          flex={1}
          ta="right"
          title={`${entry.job}, ${entry.actor}`}
        >
          {entry.job}
        </Text>
      </Group>
      {whole && (
        <div>
          <ChangeKind change={change} /> with {plural(segments, "segment")}
        </div>
      )}
      {listed.map((each) => (
        <div key={`${each.change} ${pathText(each.path)}`} className={whole ? "data-within" : ""}>
          <ChangeKind change={whole ? each.change : change} />{" "}
          <span className="mono data-value">
            {pathText(each.path.slice(each.path.length > 1 ? 1 : 0))}
          </span>
          {dependents > 0 && ` with ${plural(dependents, "dependent")}`}
          <FieldChanges {...each} />
        </div>
      ))}
      {listed.length > 0 && moreChanges > 0 && (
        <div className="data-within data-faint">and {plural(moreChanges, "more segment")}</div>
      )}
    </>
  );
}
