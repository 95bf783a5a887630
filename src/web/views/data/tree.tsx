import { Loader } from "@mantine/core";
import { IconChevronDown, IconChevronRight } from "@tabler/icons-react";
import { type KeyboardEvent, type ReactNode, useState } from "react";
import { type Answer, useQuestion } from "../../api/hooks.js";
import { setParameters } from "../../frame/address.js";
import { rangeText } from "../../parts/range-pager.js";
import { Failed } from "../../parts/states.js";
import { bare, keyText, markedHex, type Path, writePath } from "./path.js";

export type TwinPage = NonNullable<Answer<"twins">>;

interface Context {
  readonly db: string;
  readonly at: string;
  readonly chosen: Path;
}

const ITEM = "[role=treeitem]";
const levelOf = (item: Element) => Number(item.getAttribute("aria-level"));
const reveal = (item: HTMLElement | null) => void item?.scrollIntoView({ block: "nearest" });

/** Items lie side by side with their levels stated, so the keys need only their order. */
function move(event: KeyboardEvent<HTMLElement>): void {
  const items = [...event.currentTarget.querySelectorAll<HTMLElement>(ITEM)];
  const here = event.target as HTMLElement;
  const index = items.indexOf(here);
  const targets: Record<string, HTMLElement | undefined> = {
    ArrowDown: items[index + 1],
    ArrowUp: items[index - 1],
    ArrowRight: here.ariaExpanded === "true" ? items[index + 1] : undefined,
    ArrowLeft: items.slice(0, index).findLast((item) => levelOf(item) < levelOf(here)),
    Home: items[0],
    End: items.at(-1),
  };
  if (index < 0 || event.defaultPrevented || !(event.key in targets)) return;
  event.preventDefault();
  targets[event.key]?.focus();
}

export function Tree({ roots, ...context }: Context & { roots: TwinPage }) {
  const chosenRoot = writePath(context.chosen.slice(0, 1));
  const entry = roots.rows.find(({ path }) => writePath(path) === chosenRoot) ?? roots.rows[0];
  return (
    <div role="tree" aria-label={`Segments of ${context.db}`} onKeyDown={move}>
      {roots.rows.map((row) => (
        <Branch key={writePath(row.path)} row={row} isEntry={row === entry} {...context} />
      ))}
    </div>
  );
}

function Item(props: {
  level: number;
  isEntry?: boolean;
  selected?: boolean;
  open?: boolean;
  setOpen?(open: boolean): void;
  choose(item: HTMLElement): void;
  children: ReactNode;
}) {
  const { level, open, setOpen, choose } = props;
  const Chevron = open ? IconChevronDown : IconChevronRight;
  return (
    <div
      ref={props.selected ? reveal : undefined}
      role="treeitem"
      aria-level={level}
      aria-expanded={open}
      aria-selected={props.selected}
      tabIndex={props.isEntry ? 0 : -1}
      style={{ paddingLeft: 16 * (level - 1) }}
      onClick={({ target, currentTarget }) =>
        (target as Element).closest("svg") ? setOpen?.(!open) : choose(currentTarget)
      }
      onKeyDown={(event) => {
        if (event.key === "Enter" || event.key === " ") choose(event.currentTarget);
        else if (event.key === "ArrowRight" && open === false) setOpen?.(true);
        else if (event.key === "ArrowLeft" && open) setOpen?.(false);
        else return;
        event.preventDefault();
      }}
    >
      <Chevron size={16} aria-hidden visibility={open === undefined ? "hidden" : undefined} />
      {props.children}
    </div>
  );
}

function Branch({
  row: { path, preview, hidden, childTypes },
  isEntry,
  ...context
}: Context & { row: TwinPage["rows"][number]; isEntry?: boolean }) {
  const [id, step] = [writePath(path), path.at(-1) as Path[number]];
  const leadsToChosen = writePath(context.chosen.slice(0, path.length)) === id;
  const [opened, setOpen] = useState<boolean>();
  const open = childTypes.length > 0 ? (opened ?? leadsToChosen) : undefined;
  return (
    <>
      <Item
        level={path.length}
        isEntry={isEntry}
        selected={writePath(context.chosen) === id}
        open={open}
        setOpen={setOpen}
        choose={() => {
          setOpen(undefined);
          setParameters({ segment: id, key: undefined, first: undefined });
        }}
      >
        <span className="mono data-faint">{step.segment}</span>
        <span className="mono data-key">{keyText(step)}</span>
        <span className="data-faint data-preview">
          {hidden ? "deleted, kept for a logical path" : preview}
        </span>
      </Item>
      {open &&
        childTypes.map((segment) => (
          <Twins
            key={segment}
            parent={path}
            segment={segment}
            near={leadsToChosen ? context.chosen[path.length] : undefined}
            {...context}
          />
        ))}
    </>
  );
}

function Twins({
  parent,
  segment,
  near,
  ...context
}: Context & { parent: Path; segment: string; near?: Path[number] }) {
  // A page that was turned to gives way when another twin is chosen, as by the Back button.
  const twin = near?.segment === segment ? near : undefined;
  const anchor = twin && writePath([twin]);
  const [turned, setTurned] = useState<{ first: number; anchor?: string }>();
  const asked = useQuestion("twins", {
    db: context.db,
    at: context.at,
    parent: bare(parent),
    segment,
    ...(turned && (!anchor || turned.anchor === anchor)
      ? { first: turned.first }
      : twin && { key: markedHex(twin.key), rank: twin.rank }),
  });
  const page = asked.data;
  if (asked.error) return <Failed error={asked.error} retry={asked.refetch} />;
  if (page === undefined) return <Loader size={12} ml={16 * parent.length + 22} role="status" />;
  if (!page) return null;
  const turn = (label: string, first: number, isLast: boolean) => (
    <Item
      level={parent.length + 1}
      choose={(item) => {
        // This item is about to go, and the focus must stay in the tree.
        const siblings = [...(item.parentElement?.querySelectorAll<HTMLElement>(ITEM) ?? [])];
        const above = siblings.slice(0, siblings.indexOf(item));
        if (isLast) above.findLast((each) => levelOf(each) === parent.length)?.focus();
        setTurned({ first, anchor });
      }}
    >
      <span className="data-turn">
        {label} {segment}: {rangeText({ ...page, first })}
      </span>
    </Item>
  );
  const [before, after] = [page.first - page.size, page.first + page.size];
  return (
    <>
      {before >= 0 && turn("Previous", before, before === 0)}
      {page.rows.map((row) => (
        <Branch key={writePath(row.path)} row={row} {...context} />
      ))}
      {after < page.total && turn("Next", after, after + page.size >= page.total)}
    </>
  );
}
