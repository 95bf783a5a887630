/** What the tables of the overview, RECON and the events have in common. */
import { Badge, Code, Group, Pagination, Table, Text } from "@mantine/core";
import type { Fields } from "../../explore/event-fields.js";
import { count, plural, time } from "./format.js";
import "./table.css";

/** A parameter of the address as a whole number, if it is one. */
export const numberIn = (text: string | undefined): number | undefined =>
  /^\d{1,15}$/.test(text ?? "") ? Number(text) : undefined;

export function Pager({
  of: { page, pages, total },
  noun,
  onChange,
}: {
  of: { page: number; pages: number; total: number };
  noun: string;
  onChange(page: string | undefined): void;
}) {
  return (
    <Group gap="sm">
      <Text size="xs" c="dimmed">
        {plural(total, noun)}
      </Text>
      <Pagination
        size="sm"
        gap={4}
        hideWithOnePage
        total={pages}
        value={page}
        onChange={(next) => onChange(next > 1 ? String(next) : undefined)}
        getItemProps={(each) => ({ "aria-label": `Page ${each} of the ${noun}s` })}
        getControlProps={(side) => ({ "aria-label": `The ${side} page of the ${noun}s` })}
      />
    </Group>
  );
}

export const Flag = ({ children, title }: { children: string; title?: string }) => (
  <Badge color="orange" title={title} size="sm" className="mark">
    {children}
  </Badge>
);

export const Dim = ({ children }: { children: string }) => (
  <Text span inherit c="dimmed">
    {children}
  </Text>
);

export function FieldTable({ of: { fields, fieldsLeftOut } }: { of: Fields }) {
  return (
    <>
      <Table
        className="fields"
        aria-label="Fields"
        verticalSpacing={2}
        horizontalSpacing={0}
        fz="xs"
      >
        <Table.Tbody>
          {fields.map(({ name, value, bytes, text, cut }) =>
            value.includes("\n") ? (
              <Table.Tr key={name}>
                <Table.Td colSpan={2}>
                  <Dim>{name}</Dim>
                  <Code block fz={11} my={2} tabIndex={0}>
                    {cut ? `${value}…` : value}
                  </Code>
                </Table.Td>
              </Table.Tr>
            ) : (
              <Table.Tr key={name}>
                <Table.Th scope="row">{name}</Table.Th>
                <Table.Td className="mono">
                  {bytes === undefined ? asText(value) : value.replace(/.{8}(?!$)/g, "$& ")}
                  {cut && "…"}
                  {bytes !== undefined && (
                    <div>
                      <Dim>{plural(bytes, "byte") + (text ? `, in EBCDIC “${text}”` : "")}</Dim>
                    </div>
                  )}
                </Table.Td>
              </Table.Tr>
            ),
          )}
        </Table.Tbody>
      </Table>
      {fieldsLeftOut > 0 && (
        <Text size="xs" c="dimmed" mt={4}>
          {count(fieldsLeftOut)} more are not shown.
        </Text>
      )}
    </>
  );
}

const asText = (value: string) =>
  /^\d{4}-\d\d-\d\dT[\d:.]{15}Z$/.test(value) ? `${time(value, "microseconds")} UTC` : value;

const scrollTo = (top: HTMLElement | null) => top?.scrollIntoView({ block: "nearest" });

/** Brings its panel back to the top whenever it is given another `key`. */
export const TopOfPage = () => <div ref={scrollTo} />;
