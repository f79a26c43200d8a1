"""The edits that may mend each kind of slip. They use `source`."""
