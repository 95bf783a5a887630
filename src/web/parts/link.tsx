import { Anchor } from "@mantine/core";
import type { MouseEvent, ReactNode } from "react";
import { addressOfView, type Parameters, visit } from "../frame/address.js";

/** The properties of a real link to a view, which a plain click follows without a reload. */
export function linkTo(view: string, parameters?: Parameters) {
  return {
    href: addressOfView(view, parameters),
    onClick(event: MouseEvent) {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      visit(addressOfView(view, parameters));
    },
  };
}

export function ViewLink(props: { view: string; parameters?: Parameters; children: ReactNode }) {
  return (
    <Anchor inherit {...linkTo(props.view, props.parameters)}>
      {props.children}
    </Anchor>
  );
}
