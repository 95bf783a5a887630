import { Button, CloseButton, Group, Loader, Text, Title } from "@mantine/core";
import { IconChevronLeft, IconChevronRight } from "@tabler/icons-react";
import { useEffect, useRef } from "react";
import { type Answer, type Asked, useQuestion } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";
import { count, time } from "../../parts/format.js";
import { Heading, Panel } from "../../parts/heading.js";
import { Answered, Empty } from "../../parts/states.js";
import { FieldTable, numberIn, TopOfPage } from "../../parts/table.js";
import { EventTable } from "./event-table.js";
import { Filters, NO_CURSOR } from "./filters.js";

type Page = Answer<"eventPage">;

/** The server gives up after a bounded search. Asked again it goes on, for as long as it gets further. */
function useSearchToEnd({ data, isFetching, isError, refetch }: Asked<Page>) {
  const continued = useRef<Page>(undefined);
  useEffect(() => {
    // An answer that is the same as the last is the same object.
    if (!data?.unfinished || isFetching || isError || continued.current === data) return;
    continued.current = data;
    refetch();
  }, [data, isFetching, isError, refetch]);
}

export function Events() {
  const { db, type, job, actor, before, after, from = "now", event } = useParameters();
  const { at, stated = "now", end } = useMoment();
  // A page is reached from a moment. Another moment starts again from its own events.
  const cursor = from === stated ? { before: numberIn(before), after: numberIn(after) } : {};
  const paged = cursor.before !== undefined || cursor.after !== undefined;
  const asked = useQuestion("eventPage", { at, db, type, job, actor, ...cursor }, { version: end });
  useSearchToEnd(asked);

  const page = asked.data;
  const turn = (side: "before" | "after", position: number | undefined, moment = stated) => ({
    ...NO_CURSOR,
    [side]: String(position),
    from: moment === "now" ? undefined : moment,
  });
  const goTo = (position: number) =>
    setParameters({
      at: `@${position}`,
      ...turn("before", (page?.searched.through ?? position) + 1, `@${position}`),
    });
  const opened = numberIn(event);
  const turnTo = (side: "before" | "after", position: number | undefined) => () =>
    setParameters(turn(side, position));

  const paging = page && (
    <Group gap="xs">
      {page.unfinished && asked.isFetching && <Loader size="xs" />}
      <Text size="xs" c="dimmed" role="status" aria-label="How far the log was searched">
        {extentOf(page)}
      </Text>
      <Button variant="default" disabled={!paged} onClick={() => setParameters(NO_CURSOR)}>
        At the moment
      </Button>
      <Button
        variant="default"
        leftSection={<IconChevronLeft size={14} />}
        disabled={page.newer === undefined}
        onClick={turnTo("after", page.newer)}
      >
        Newer
      </Button>
      <Button
        variant="default"
        rightSection={<IconChevronRight size={14} />}
        disabled={page.older === undefined}
        onClick={turnTo("before", page.older)}
      >
        Older
      </Button>
    </Group>
  );
  return (
    <>
      <Heading title="Events" note="Newest first, verified against the hash chain.">
        <Filters actors={[...new Set(page?.rows.map((row) => row.actor))]} />
      </Heading>
      <div className="fill list-and-detail">
        <Panel title="Log" flex={1} aside={paging}>
          <Answered asked={asked}>
            {(shown) =>
              shown.rows.length > 0 ? (
                <>
                  <TopOfPage key={paged || stated !== "now" ? shown.searched.through : "now"} />
                  <EventTable page={shown} opened={opened} goTo={goTo} />
                </>
              ) : (
                <Empty title={whyNone(shown, !!(db || type || job || actor), end)} />
              )
            }
          </Answered>
        </Panel>
        {opened !== undefined && <EventPanel position={opened} />}
      </div>
    </>
  );
}

function extentOf({ searched: { from, through }, rows, moment }: Page): string {
  if (from > through) return "";
  const later = rows.some(({ position }) => position > moment);
  const extent = `Searched ${count(from)} to ${count(through)}`;
  return later ? `${extent}. Italics are after the moment` : extent;
}

function whyNone({ unfinished }: Page, filtered: boolean, end: number): string {
  if (end === 0) return "The log is empty";
  if (unfinished) return "No event matches so far";
  return filtered ? "No event matches in this part of the log" : "No event lies here";
}

function EventPanel({ position }: { position: number }) {
  const asked = useQuestion("eventData", { position });
  const close = () => setParameters({ event: undefined });
  return (
    <Panel
      title={`Event ${position}`}
      w={420}
      flex="none"
      aside={<CloseButton size="sm" aria-label="Close the event" onClick={close} />}
    >
      <Answered asked={asked}>
        {({ envelope: { type, time: at, job, actor }, ...fields }) => (
          <>
            <Title order={3}>{type}</Title>
            <Text size="xs" c="dimmed" mb="xs">
              {time(at, "microseconds")} UTC, in job {job}, by {actor}
            </Text>
            <FieldTable of={fields} />
          </>
        )}
      </Answered>
    </Panel>
  );
}
