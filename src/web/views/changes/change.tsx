import { VisuallyHidden } from "@mantine/core";
import { Fragment } from "react";
import type { Answer } from "../../api/hooks.js";
import { plural } from "../../parts/format.js";
import "./changes.css";

type Change = Pick<Answer<"differences">["rows"][number], "change" | "fields" | "moreFields">;

export const ChangeKind = ({ change }: { change: string }) => (
  <span className="change-kind" data-change={change}>
    {change}
  </span>
);

const shown = (value: string | null) => (value === null ? <i>absent</i> : value || <i>blank</i>);

/** A line for each changed field. A segment that came or went has its values in one run. */
export function FieldChanges({ change, fields, moreFields }: Change) {
  const more = moreFields > 0 && <i>and {plural(moreFields, "more field")}</i>;
  if (change === "inserted" || change === "deleted") {
    return (
      <div className="mono change-values">
        {fields.map(({ name, before, after }) => (
          <Fragment key={name}>
            <span>
              <span className="change-name">{name}</span> {shown(after ?? before)}
            </span>{" "}
          </Fragment>
        ))}
        {more}
      </div>
    );
  }
  return (
    <div className="mono change-fields">
      {fields.map(({ name, before, after }) => (
        <div key={name}>
          <span className="change-name">{name}</span> <del>{shown(before)}</del>
          <span aria-hidden> → </span>
          <VisuallyHidden>became</VisuallyHidden>
          <ins>{shown(after)}</ins>
        </div>
      ))}
      {more}
    </div>
  );
}
