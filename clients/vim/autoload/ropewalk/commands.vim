" The table of commands, and the Ex commands, functions, <Plug> mappings and menu that are made from it.

" Each row is a name, its keys, and its handler. G and L are the two prefixes, and S marks a shortcut.
" A row with no handler is a dialog of the daemon's, whose name is the row's in snake case.
let s:groups = [
      \ ['Refactor', [
      \   ['Refactor', [], 'dialog#choose'],
      \   ['Rename', ['Lr']],
      \   ['RenameInFile', []],
      \   ['ExtractVariable', ['Ll']],
      \   ['ExtractMethod', ['Lm']],
      \   ['Inline', ['Li']],
      \   ['Move', ['Lv']],
      \   ['ChangeSignature', ['Ls']],
      \   ['IntroduceParameter', []],
      \   ['IntroduceFactory', ['Lf']],
      \   ['EncapsulateField', []],
      \   ['LocalToField', []],
      \   ['MethodObject', []],
      \   ['UseFunction', ['Lu']],
      \   ['Restructure', ['Lx']],
      \   ['PullUp', []],
      \   ['PushDown', []],
      \   ['ExtractSuperclass', []],
      \   ['SafeDelete', []],
      \ ]],
      \ ['Module', [
      \   ['RenameCurrentModule', ['L1r']],
      \   ['MoveCurrentModule', ['L1v']],
      \   ['ModuleToPackage', ['L1p']],
      \   ['SafeDeleteCurrentModule', []],
      \ ]],
      \ ['Imports', [
      \   ['OrganizeImports', ['Lo']],
      \   ['ExpandStarImports', []],
      \   ['FromsToImports', []],
      \   ['RelativesToAbsolutes', []],
      \   ['HandleLongImports', []],
      \   ['AutoImport', [], 'autoimport#word'],
      \   ['GenerateAutoimportCache', [], 'autoimport#generate'],
      \ ]],
      \ ['Generate', [
      \   ['GenerateVariable', ['Lnv']],
      \   ['GenerateFunction', ['Lnf']],
      \   ['GenerateClass', ['Lnc']],
      \   ['GenerateModule', ['Lnm']],
      \   ['GeneratePackage', ['Lnp']],
      \ ]],
      \ ['Create', [
      \   ['CreateModule', ['Gnm']],
      \   ['CreatePackage', ['Gnp']],
      \   ['CreateFile', ['Gnf']],
      \   ['CreateDirectory', ['Gnd']],
      \ ]],
      \ ['Assist', [
      \   ['CodeAssist', ['La/', 'S<M-/>'], 'complete#choose'],
      \   ['LuckyAssist', ['La?', 'S<M-?>'], 'complete#lucky'],
      \   ['ShowDoc', ['Lad', 'S<C-c>d'], 'doc#show'],
      \   ['ShowCalltip', ['Lac'], 'doc#show_calltip'],
      \ ]],
      \ ['Find', [
      \   ['GotoDefinition', ['Lag', 'S<C-c>g'], 'navigate#definition'],
      \   ['PopMark', [], 'navigate#back'],
      \   ['FindOccurrences', ['Laf', 'S<C-c>f']],
      \   ['FindImplementations', ['Lai']],
      \   ['FindPattern', []],
      \   ['JumpToGlobal', ['Laj'], 'navigate#global'],
      \   ['TypeHierarchy', [], 'navigate#hierarchy'],
      \   ['FindFile', ['Gf'], 'navigate#file'],
      \   ['FindFileOtherWindow', ['G4f'], 'navigate#file_other_window'],
      \ ]],
      \ ['Run', [
      \   ['RunModule', [], 'run#module'],
      \   ['RunTests', [], 'run#tests'],
      \   ['AnalyzeModule', [], 'run#analyze_module'],
      \   ['AnalyzeModules', [], 'run#analyze_project'],
      \ ]],
      \ ['Project', [
      \   ['Undo', ['Gu'], 'history#undo'],
      \   ['Redo', ['Gr'], 'history#redo'],
      \   ['OpenProject', ['Go'], 'project#open'],
      \   ['CloseProject', ['Gk'], 'project#close'],
      \   ['WriteProject', [], 'project#write'],
      \   ['ProjectConfig', ['Gc'], 'project#config'],
      \   ['Health', [], 'health#show'],
      \ ]],
      \ ]

" These return a value, for scripts. As Ex commands they echo it.
let s:queries = [
      \ ['GetProjectRoot', [], 'project#get_root'],
      \ ['DefinitionLocation', [], 'navigate#definition_location'],
      \ ['GetDoc', [], 'doc#text'],
      \ ['GetCalltip', [], 'doc#calltip'],
      \ ['Completions', [], 'complete#rests'],
      \ ['ExtendedCompletions', [], 'complete#extended'],
      \ ]

let s:commands = {}
for [s:group, s:rows] in s:groups + [['', s:queries]]
  for s:row in s:rows
    let s:commands[s:row[0]] = {
          \ 'name': s:row[0],
          \ 'keys': s:row[1],
          \ 'handler': 'ropewalk#' . get(s:row, 2, 'dialog#start'),
          \ 'dialog': len(s:row) > 2 ? '' : tolower(substitute(s:row[0], '\l\zs\ze\u', '_', 'g')),
          \ 'is_query': s:group ==# '',
          \ }
  endfor
endfor

function! ropewalk#commands#all() abort
  return values(s:commands)
endfunction

function! ropewalk#commands#named(name) abort
  return s:commands[a:name]
endfunction

function! ropewalk#commands#define() abort
  for command in values(s:commands)
    call s:define('Rope' . command.name, command)
  endfor
  call s:define('RopevimAutoImport', s:commands.AutoImport)
  if has('menu')
    for [group, rows] in s:groups
      for row in rows
        let label = substitute(row[0], '\l\zs\ze\u', '\\ ', 'g')
        execute printf('anoremenu <silent> Ropevim.%s.%s :Rope%s<CR>', group, label, row[0])
        execute printf('vnoremenu <silent> Ropevim.%s.%s :Rope%s<CR>', group, label, row[0])
      endfor
    endfor
  endif
endfunction

function! s:define(title, command) abort
  let run = printf('ropewalk#run(%s, ', string(a:command.name))
  let completion = a:command.name ==# 'OpenProject' ? '-complete=dir' : ''
  let verb = a:command.is_query ? 'echo' : 'call'
  execute 'command! -bang -range -nargs=?' completion a:title verb run
        \ '{"count": <bang>0 ? 0 : -1, "argument": <q-args>, "lines": <range> ? [<line1>, <line2>] : []})'
  execute join([
        \ 'function! ' . a:title . '(...) range abort',
        \ '  let lines = a:firstline == a:lastline ? [] : [a:firstline, a:lastline]',
        \ '  return ' . run . '{"count": get(a:, 1, -1), "lines": lines})',
        \ 'endfunction'], "\n")
  if !a:command.is_query
    let plug = printf('<silent> <Plug>(%s)', a:title)
    let counted = '"count": v:count ? v:count : -1'
    execute 'nnoremap' plug '<Cmd>call' run '{' . counted . '})<CR>'
    execute 'xnoremap' plug ':<C-u>call' run '{"visual": 1,' counted . '})<CR>'
    execute 'inoremap' plug '<Cmd>call' run '{})<CR>'
  endif
endfunction
