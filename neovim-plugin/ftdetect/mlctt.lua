-- Three of Twelf's suffixes are also other formats', so those files are told apart by their content.
local function first_lines(buf, count)
  return buf and vim.api.nvim_buf_get_lines(buf, 0, count, false) or {}
end

local function unless_binary(_, buf)
  return not vim.startswith(first_lines(buf, 1)[1] or "", "\127ELF") and "twelf" or nil
end

local function unless_tex(_, buf)
  for _, line in ipairs(first_lines(buf, 200)) do
    if line:match("^\\%a+%s*[{%[]") then
      return "tex"
    end
  end
  return "twelf"
end

-- A project lists one path a line, some of them of source files. Only the first word of a line counts.
local function if_project(_, buf)
  local has_source = false
  for _, line in ipairs(first_lines(buf, 200)) do
    local entry = line:match("^%s*([^%s%%]%S*)") or ""
    if entry:match("[=#%[]") then
      return nil
    end
    has_source = has_source
      or vim.list_contains({ "mlf", "bel", "elf", "thm", "quy", "lf" }, entry:match("%.(%a+)$"))
      or vim.endswith(entry, "sources.cfg")
  end
  return has_source and "twelfcfg" or nil
end

vim.filetype.add({
  extension = { mlf = "mlf", bel = "beluga", lf = "twelf", quy = "twelf", elf = unless_binary, thm = unless_tex },
  -- A pattern, so that any other .cfg falls through to Neovim's own detection.
  pattern = { [".*%.cfg"] = if_project },
  filename = { ["sources.cfg"] = "twelfcfg" },
})
