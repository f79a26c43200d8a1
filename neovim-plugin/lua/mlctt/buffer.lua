--- Sets up a source buffer, in any notation.
local commands = require("mlctt.commands")
local comments = require("mlctt.comments")
local options = require("mlctt.options")
local progress = require("mlctt.progress")
local server = require("mlctt.server")
local tracker = require("mlctt.tracker")

local M = {}

local group = vim.api.nvim_create_augroup("mlctt.buffer", {})
require("mlctt.highlights").keep_defined()

--- Without a menu, a lone match is accepted only by the next key, which its snippet then swallows.
local function with_menu(completeopt)
  local flags = vim.split(completeopt, ",", { trimempty = true })
  return not vim.list_contains(flags, "menuone") and table.concat(vim.list_extend(flags, { "menuone" }), ",") or nil
end

--- What ends a name in each notation, besides " % ( ) . : [ ] { }.
local NAME_ENDS = { mlf = ",\\^", twelf = "", beluga = ",\\;|<>" }

local function keyword_characters(filetype)
  return "@,33-126" .. ('"%().:[]{}' .. (NAME_ENDS[filetype] or "")):gsub(".", function(character)
    return ",^" .. character:byte()
  end)
end

local function local_options(filetype)
  -- Where a lone % may start a directive, a comment has two: whatever reads 'commentstring' trims its blank.
  local has_directives = filetype ~= "beluga"
  return {
    comments = ":%%,b:%",
    commentstring = has_directives and "%% %s" or "% %s",
    completefunc = filetype ~= "twelf" and "v:lua.require'mlctt.symbols'.complete" or nil,
    completeopt = with_menu(vim.o.completeopt),
    expandtab = true,
    iskeyword = keyword_characters(filetype),
    shiftwidth = 2,
  }
end

function M.is_source(buf)
  return NAME_ENDS[vim.bo[buf].filetype] ~= nil
end

local function on_attach(buf, data)
  local client = vim.lsp.get_client_by_id(data.client_id)
  if client and client.name == "mlctt" then
    server.keep_in_step(buf)
    -- Else the sign of a hole hides that of an error on its line.
    if not vim.diagnostic.config().severity_sort then
      vim.diagnostic.config({ severity_sort = true }, vim.lsp.diagnostic.get_namespace(client.id))
    end
    if options.get("inlay_hints") then
      vim.lsp.inlay_hint.enable(true, { bufnr = buf })
    end
    -- Else 0.11 expands no snippet. The first call's options win, so it waits for the user's own.
    vim.schedule(function()
      if server.client(buf) == client then
        vim.lsp.completion.enable(true, client.id, buf)
      end
    end)
    -- Before 0.12 the tracker refreshes them.
    if vim.lsp.codelens.enable then
      vim.lsp.codelens.enable(true, { bufnr = buf })
    end
  end
end

local HANDLERS = {
  LspAttach = on_attach,
  LspDetach = progress.clear,
  -- Neovim itself tells the server of a new name only when the buffer is next written.
  BufFilePre = server.detach,
  BufFilePost = server.attach,
}

function M.set_up()
  local buf, undo = vim.api.nvim_get_current_buf(), {}
  for name, value in pairs(local_options(vim.bo.filetype)) do
    vim.bo[name] = value
    table.insert(undo, ("setlocal %s<"):format(name))
  end
  for _, command in pairs(options.get("keys") and commands.ALL or {}) do
    if command.key then
      vim.keymap.set("n", command.key, command.run, { buffer = buf, desc = command.about })
      table.insert(undo, ("silent! execute 'nunmap <buffer> %s'"):format(command.key))
    end
  end
  for _, entry in ipairs(comments.keys()) do
    vim.keymap.set(entry.mode, entry.key, entry.run, { buffer = buf, expr = entry.expr, desc = "Comment" })
    table.insert(undo, ("silent! execute '%sunmap <buffer> %s'"):format(entry.mode, entry.key))
  end
  table.insert(undo, "execute 'autocmd! mlctt.buffer * <buffer>'")
  vim.b.undo_ftplugin = table.concat(undo, " | ")

  -- Previews and the like have the filetype too, but no server.
  if vim.bo.buftype ~= "" then
    return
  end
  tracker.watch(buf, group)
  for event, handler in pairs(HANDLERS) do
    vim.api.nvim_create_autocmd(event, {
      group = group,
      buffer = buf,
      callback = function(fired)
        handler(buf, fired.data)
      end,
    })
  end
  local missing = server.missing()
  if missing then
    vim.schedule(function()
      vim.notify_once(missing, vim.log.levels.WARN)
    end)
  end
end

return M
