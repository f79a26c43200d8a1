---@type vim.lsp.Config
return {
  cmd = { require("mlctt.server").locate(), "lsp" },
  filetypes = { "mlf", "twelf", "beluga", "twelfcfg" },
  root_dir = function(buf, on_dir)
    if not require("mlctt.internals").unsupported() then
      on_dir(require("mlctt.root").of(buf))
    end
  end,
  settings = { mlctt = vim.empty_dict() },
  -- Neovim would show Markdown's escapes, which terms are full of, as backslashes.
  capabilities = {
    textDocument = {
      hover = { contentFormat = { "plaintext" } },
      completion = { completionItem = { documentationFormat = { "plaintext" } } },
      signatureHelp = { signatureInformation = { documentationFormat = { "plaintext" } } },
    },
    workspace = { codeLens = { refreshSupport = true } },
  },
  get_language_id = function(_, filetype)
    return filetype == "twelfcfg" and "twelf-config" or filetype
  end,
  -- So that the first check already has the settings.
  before_init = function(params, config)
    params.initializationOptions = config.settings.mlctt
  end,
  handlers = {
    ["mlctt/progress"] = function(_, progress)
      require("mlctt.progress").record(progress)
    end,
    -- A status can change with another file, while no diagnostic of its own file does.
    ["workspace/codeLens/refresh"] = function(...)
      require("mlctt.tracker").refresh()
      local own = vim.lsp.handlers["workspace/codeLens/refresh"] -- New in 0.12.
      if own then
        return own(...)
      end
      return vim.NIL
    end,
  },
  -- So that :Mlctt cancel also reaches what a code action or a code lens has started.
  commands = {
    ["mlctt.search"] = function(command, context)
      require("mlctt.actions").search(context.bufnr, command.arguments[1])
    end,
    ["mlctt.prove"] = function(command, context)
      require("mlctt.actions").prove(context.bufnr, command.arguments[1])
    end,
    ["mlctt.explain"] = function(command)
      vim.notify(command.arguments[1].term, vim.log.levels.WARN)
    end,
    ["mlctt.showTheorem"] = function()
      require("mlctt.window").open()
    end,
    ["mlctt.runQuery"] = function(command, context)
      require("mlctt.actions").run_query(context.bufnr, command.arguments[1])
    end,
  },
}
