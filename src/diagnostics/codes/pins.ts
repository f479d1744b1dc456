export const pinsCodes = {
  "unknown-key": "A command names a key that is not defined, or not in the file that it would edit.",
  "ambiguous-key": "Several overrides or profiles define a key, and the command does not say which to edit.",
  "uneditable-source": "A pin comes from a fetched file, or the workspace has no file that could take it.",
  "refused-edit": "An edit was not made, because the workspace would not render after it.",
  "hidden-value": "An override or a profile hides a value that was just set.",
  "ineffective-override": "An override was set in a folder whose templates do not read the key.",
  "unchecked-profile": "A profile does not render with or without an edit, so the edit is not fully checked for it.",
  "concurrent-edit": "A file changed while a command was preparing to edit it.",
  "repository-unreachable": "A Maven repository gave no usable answer, so newer versions may exist.",
  "artifact-not-found": "No Maven repository lists versions of a pinned artifact.",
  "lookup-failed": "Maven ended before it had asked for the versions of an artifact.",
  "skipped-update": "A pin has an update that pomgen cannot write.",
} as const;
