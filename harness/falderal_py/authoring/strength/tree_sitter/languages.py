"""The table of each language. The entry points name these by the suffixes of their files."""

from __future__ import annotations

from dataclasses import replace

from falderal_py.authoring.strength.tree_sitter.mutator import Language

C = Language(
    grammar="tree_sitter_c:language",
    definitions="""
        (function_definition declarator: [
          (function_declarator declarator: (_) @name)
          (_ (function_declarator declarator: (_) @name))
          (_ (_ (function_declarator declarator: (_) @name)))]) @definition""",
    effects="""
        (expression_statement (_)) @it
        (continue_statement) @it
        ((return_statement) @it (#eq? @it "return;"))""",
    inert="""
        [(preproc_include) (enum_specifier) (attribute_specifier) (gnu_asm_expression)
         (bitfield_clause) (sizeof_expression) (subscript_designator)] @it
        (preproc_if condition: (_) @it)
        (preproc_elif condition: (_) @it)
        (linkage_specification value: (_) @it)
        (array_declarator size: (_) @it)
        (case_statement value: (_) @it)
        (do_statement condition: (_ [(number_literal) (false)]) @it)
        (while_statement condition: (_ [(number_literal) (true)]) @it)
        (expression_statement (cast_expression value: (identifier))) @it
        ((expression_statement (call_expression function: (_) @_name)) @it
         (#match? @_name "^(static_|_Static_)?assert$"))""",
    fixed={False: "0 && ({})", True: "1 || ({})"},
)

CPP = replace(
    C,
    grammar="tree_sitter_cpp:language",
    definitions=C.definitions
    + "[(class_specifier name: (_) @name body: (_)) (struct_specifier name: (_) @name body: (_))]"
    + " @definition",
    inert=C.inert
    + """
        [(template_argument_list) (template_parameter_list) (static_assert_declaration)
         (noexcept) (decltype) (attribute_declaration) (requires_clause)] @it
        (field_declaration declarator: (function_declarator)) @it
        (if_statement "constexpr" condition: (_) @it)""",
)

JAVASCRIPT = Language(
    grammar="tree_sitter_javascript:language",
    definitions="""
        [(function_declaration name: (_) @name) (generator_function_declaration name: (_) @name)
         (class_declaration name: (_) @name) (method_definition name: (_) @name)
         (variable_declarator name: (_) @name value: [(function_expression) (arrow_function)])
         (assignment_expression left: (_) @name right: [(function_expression) (arrow_function)])
         (pair key: (_) @name value: [(function_expression) (arrow_function)])] @definition
        (program (_ (variable_declarator name: (identifier) @name) @definition))""",
    effects="""
        (statement_block
          [(expression_statement) (return_statement) (throw_statement) (continue_statement)] @it)
        (switch_case [(expression_statement) (return_statement) (break_statement)] @it)""",
    inert="""
        [(import_statement) (decorator)] @it
        (export_statement source: (_) @it)
        (expression_statement (string)) @it
        ((call_expression function: (_) @_name) @it (#match? @_name "^(require|import)$"))""",
    skipped="if (0) {{ {} }}",
)

TYPESCRIPT = replace(
    JAVASCRIPT,
    grammar="tree_sitter_typescript:language_typescript",
    inert=JAVASCRIPT.inert
    + """
        [(literal_type) (type_annotation) (type_alias_declaration) (interface_declaration)
         (ambient_declaration) (enum_declaration)] @it""",
    # Types narrow by conditions, so the checker would refuse most changes to one.
    header="// @ts-nocheck\n",
)

RUST = Language(
    grammar="tree_sitter_rust:language",
    definitions="""
        [(function_item name: (_) @name) (mod_item name: (_) @name)
         (impl_item type: [(type_identifier) @name (generic_type type: (_) @name)])] @definition""",
    effects="""
        (expression_statement
          [(call_expression) (try_expression) (await_expression) (compound_assignment_expr)
           (assignment_expression left: [(field_expression) (index_expression) (unary_expression)])]
          ";") @it""",
    inert="""
        [(attribute_item) (inner_attribute_item) (token_tree) (macro_definition) (enum_item)
         (array_type) (type_arguments) (extern_modifier) (range_pattern)] @it
        (array_expression length: (_) @it)
        (match_pattern . (_) @it)
        ((attribute_item) @_attribute . [(attribute_item) (line_comment)]* .
         [(mod_item) (function_item) (impl_item)] @it
         (#match? @_attribute "^#.(cfg.)?test[^a-z_]"))""",
    skipped="if false {{ {} }}",
)

GO = Language(
    grammar="tree_sitter_go:language",
    definitions="""
        (function_declaration name: (_) @name) @definition
        (method_declaration
          receiver: (_ (_ type: [(type_identifier) @name (_ . (type_identifier) @name)
                                 (_ (generic_type type: (_) @name))]))
          name: (_) @name) @definition""",
    effects="""
        (statement_list
          [(assignment_statement) (inc_statement) (dec_statement) (defer_statement)
           (continue_statement) (send_statement)] @it)
        (statement_list (expression_statement) @it (#not-match? @it "^panic[(]"))""",
    inert="""
        [(import_declaration) (type_declaration) (array_type)] @it
        (expression_case value: (_ [(int_literal) (unary_expression)] @it))
        (keyed_element . (_ (int_literal)) @it)""",
    skipped="if false {{ {} }}",
)

JAVA = Language(
    grammar="tree_sitter_java:language",
    definitions="""
        [(class_declaration name: (_) @name) (enum_declaration name: (_) @name)
         (interface_declaration name: (_) @name) (record_declaration name: (_) @name)
         (method_declaration name: (_) @name) (constructor_declaration name: (_) @name)]
        @definition""",
    # Without a plain assignment, a variable may have no value, which does not compile.
    effects="""
        (expression_statement [(method_invocation) (update_expression)]) @it
        (block (expression_statement (assignment_expression left: [(field_access) (array_access)]))
          @it)
        (continue_statement) @it
        ((return_statement) @it (#eq? @it "return;"))""",
    inert="""
        [(annotation) (assert_statement) (switch_label)] @it
        (while_statement condition: (_ (true)) @it)""",
    skipped="{{ if (false) {} }}",
)
