require("mlctt.indent_programs").set_up()
