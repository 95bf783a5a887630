import "@mantine/core/styles.css";
import "./frame/frame.css";
import { MantineProvider } from "@mantine/core";
import { QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { queries } from "./api/hooks.js";
import { takeTokenFromAddress } from "./api/token.js";
import { Frame } from "./frame/frame.js";
import { theme, variables } from "./frame/theme.js";

takeTokenFromAddress();
addEventListener("hashchange", takeTokenFromAddress);

createRoot(document.getElementById("console") as HTMLElement).render(
  <MantineProvider theme={theme} cssVariablesResolver={variables} defaultColorScheme="auto">
    <QueryClientProvider client={queries}>
      <Frame />
    </QueryClientProvider>
  </MantineProvider>,
);
