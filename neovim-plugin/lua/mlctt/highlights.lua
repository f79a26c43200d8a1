--- The highlight groups. Each is a default, which a colour scheme or the user may override.
local M = {}

local LEVELS = {
  [0] = { dark = "#9cdcfe", light = "#0451a5", terminal = 4 },
  { dark = "#ffb454", light = "#b35400", terminal = 3 },
  { dark = "#ff8ad8", light = "#b4179b", terminal = 5 },
  { dark = "#b5e853", light = "#4d7c0f", terminal = 2 },
}
local GROUPS = {
  MlcttHeading = { link = "Title" },
  MlcttHidden = { link = "DiagnosticDeprecated" },
  MlcttHole = { link = "Todo" },
  MlcttImplicit = { italic = true },
  MlcttNote = { link = "Comment" },
  MlcttProgramVariable = { bold = true },
  MlcttProgress = { link = "DiagnosticWarn" },
  MlcttSolved = { link = "DiagnosticOk" },
}

local function default(name, attributes)
  vim.api.nvim_set_hl(0, name, vim.tbl_extend("force", attributes, { default = true }))
end

local function define()
  for name, attributes in pairs(GROUPS) do
    default(name, attributes)
  end
  for level, colour in pairs(LEVELS) do
    default("MlcttLevel" .. level, { fg = colour[vim.o.background], ctermfg = colour.terminal })
  end
  for _, filetype in ipairs({ "mlf", "twelf", "beluga" }) do
    default("@lsp.type.macro." .. filetype, { link = "MlcttHole" })
    default("@lsp.mod.implicit." .. filetype, { link = "MlcttImplicit" })
    for level in pairs(LEVELS) do
      default(("@lsp.mod.level%d.%s"):format(level, filetype), { link = "MlcttLevel" .. level })
    end
  end
end

function M.keep_defined()
  local group = vim.api.nvim_create_augroup("mlctt.highlights", {})
  vim.api.nvim_create_autocmd("ColorScheme", { group = group, callback = define })
  vim.api.nvim_create_autocmd("OptionSet", { group = group, pattern = "background", callback = define })
  define()
end

return M
