/** The columns that a database and a partition share. */
import { ActionIcon, Anchor, Badge, Group, Loader, Table, Tooltip } from "@mantine/core";
import { IconBinaryTree, IconBook2, IconGridDots, IconList } from "@tabler/icons-react";
import type { Answer, Asked } from "../../api/hooks.js";
import { count, plural, size, time } from "../../parts/format.js";
import { linkTo, ViewLink } from "../../parts/link.js";
import { Dim, Flag } from "../../parts/table.js";

type Row = Answer<"overviewPartitions">["rows"][number] | Answer<"overview">["rows"][number];
export type Findings = Answer<"overviewHealth">["groups"];

export const StandingHeadings = () => (
  <>
    <Table.Th className="number">Size</Table.Th>
    <Table.Th className="number">Segments</Table.Th>
    <Table.Th title="The oldest among its data sets' newest copies that can be restored">
      Last image copy
    </Table.Th>
    <Table.Th title="The newest REORG record in RECON. A load writes one too, and GENMAX deletes old ones.">
      Last reorg
    </Table.Th>
    <Table.Th>DBRC flags</Table.Th>
    <Table.Th>Health now</Table.Th>
  </>
);

export function StandingCells({
  row,
  records,
  sizes,
  unsized = "no data sets here",
  findings,
}: {
  row: Row;
  /** The name under which RECON has its records. */
  records: string;
  sizes: Asked<Answer<"overviewSizes">>;
  unsized?: string;
  /** Undefined until they are known. */
  findings: Findings | undefined;
}) {
  const { lastCopy, lastReorganization, uncopied, dataSets, flags } = row;
  const sized = sizes.data?.find(({ name }) => name === row.name);
  const sizeClass = sizes.isPlaceholderData ? "number stale" : "number";
  const inRecon = (kind: string, at: string | undefined) =>
    at ? (
      <ViewLink view="recon" parameters={{ db: records, kind }}>
        {time(at, "minutes")}
      </ViewLink>
    ) : (
      <Dim>none in RECON</Dim>
    );
  return (
    <>
      {sized ? (
        <>
          <Table.Td className={sizeClass}>{size(sized.bytes)}</Table.Td>
          <Table.Td className={sizeClass}>{count(sized.segments)}</Table.Td>
        </>
      ) : (
        <Table.Td colSpan={2} className="number">
          {sizes.isFetching && !sizes.data ? (
            <Loader size={12} role="img" aria-label="Measuring" />
          ) : (
            <Dim>{sizes.error ? "unknown" : unsized}</Dim>
          )}
        </Table.Td>
      )}
      <Table.Td>
        {inRecon("IMAGE", lastCopy)}
        {lastCopy && uncopied > 0 && (
          <div>
            <Dim>{`${count(uncopied)} of ${count(dataSets)} DBDS uncopied`}</Dim>
          </div>
        )}
      </Table.Td>
      <Table.Td>{inRecon("REORG", lastReorganization)}</Table.Td>
      <Table.Td>
        <Group gap={4}>
          {flags.length === 0 && (
            <Dim>{"registered" in row && !row.registered ? "not in RECON" : "none"}</Dim>
          )}
          {flags.map(({ name, partitions }) => (
            <Flag
              key={name}
              title={partitions ? `On ${plural(partitions, "partition")}` : undefined}
            >
              {partitions ? `${name} ×${count(partitions)}` : name}
            </Flag>
          ))}
        </Group>
      </Table.Td>
      <Table.Td>{findings && <Verdict findings={findings} />}</Table.Td>
    </>
  );
}

function Verdict({ findings }: { findings: Findings }) {
  if (findings.length === 0) return <Dim>no findings</Dim>;
  const worst = findings.some(({ severity }) => severity === "error") ? "error" : "warning";
  const codes = findings.map(({ code }) => code).join(", ");
  return (
    <Anchor
      component="button"
      display="block"
      title={codes}
      onClick={() => document.getElementById("findings")?.focus()}
    >
      <Severity of={worst} />
    </Anchor>
  );
}

export const Severity = ({ of }: { of: "error" | "warning" }) => (
  <Badge color={of === "error" ? "red" : "yellow"} size="sm" className="mark">
    {of === "error" ? "Error" : "Warning"}
  </Badge>
);

const DESTINATIONS = {
  events: { title: "Events", Icon: IconList },
  recon: { title: "RECON records", Icon: IconBook2 },
  data: { title: "Data", Icon: IconBinaryTree },
  blocks: { title: "Block map", Icon: IconGridDots },
};

/** The icons are the navigation's. */
export function OpenIn({ view, db }: { view: keyof typeof DESTINATIONS; db: string }) {
  const { title, Icon } = DESTINATIONS[view];
  const label = `${title} of ${db}`;
  return (
    <Tooltip label={label}>
      <ActionIcon
        component="a"
        size="sm"
        variant="subtle"
        aria-label={label}
        {...linkTo(view, { db })}
      >
        <Icon size={15} />
      </ActionIcon>
    </Tooltip>
  );
}
