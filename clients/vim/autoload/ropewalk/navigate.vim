" Going to definitions, files and classes, and back.

let s:marks = []

" Goes to a location, or to a file if it has no line. {split} is '', 'new', 'vnew' or 'tabnew'.
function! ropewalk#navigate#visit(location, split) abort
  call add(s:marks, [bufnr('%'), line('.'), col('.')])
  normal! m'
  let buffer = bufadd(fnamemodify(a:location.path, ':.'))
  if !empty(a:split)
    execute get({'vnew': 'vsplit', 'tabnew': 'tab split'}, a:split, 'split')
  endif
  call s:enter(buffer)
  if has_key(a:location, 'line')
    call cursor(a:location.line, ropewalk#place#byte(getline(a:location.line), a:location.column))
    normal! zv
  endif
endfunction

function! ropewalk#navigate#back(how) abort
  call filter(s:marks, 'bufexists(v:val[0])')
  if empty(s:marks)
    return ropewalk#say('There is no jump to come back from.')
  endif
  let [buffer, line, column] = remove(s:marks, -1)
  if buffer != bufnr('%') && !win_gotoid(get(win_findbuf(buffer), 0))
    call s:enter(buffer)
  endif
  call cursor(line, column)
endfunction

function! ropewalk#navigate#definition(how) abort
  call s:go_to_one(s:definitions())
endfunction

function! ropewalk#navigate#definition_location(how) abort
  let locations = s:definitions()
  return empty(locations) ? [] : [locations[0].path, locations[0].line]
endfunction

function! ropewalk#navigate#global(how) abort
  call ropewalk#autoimport#require_enabled()
  let root = ropewalk#project#root()
  let params = {'root': root, 'name': '', 'prefix': v:true, 'projectOnly': v:true, 'limit': 1000000}
  let name = a:how.argument
  if empty(name)
    let names = uniq(sort(map(ropewalk#daemon#request('autoimport/search', params).candidates, 'v:val.name')))
    let name = names[ropewalk#prompt#pick('Global name', names, '')]
  endif
  let candidates = ropewalk#daemon#request('autoimport/search', {'root': root, 'name': name}).candidates
  let own = filter(copy(candidates), 'v:val.origin ==# "project"')
  let chosen = ropewalk#autoimport#choose(name, empty(own) ? candidates : own)
  call s:go_to_one(ropewalk#daemon#request('autoimport/locate', extend(chosen, {'root': root})).locations)
endfunction

function! ropewalk#navigate#hierarchy(how) abort
  let class = ropewalk#daemon#request('hierarchy/types', ropewalk#place#assist())
  let rows = reverse(s:tree(class, 'bases', '^ ', 1)) + [[class.name, class]] + s:tree(class, 'subclasses', 'v ', 1)
  let labels = map(copy(rows), {_, row -> printf('%-30S  %s', row[0], s:label(row[1].location))})
  call s:go_to_one([rows[ropewalk#prompt#pick('Class (^ base, v subclass)', labels, '')][1].location])
endfunction

function! ropewalk#navigate#file(how) abort
  call ropewalk#navigate#visit(s:pick_file(a:how), '')
endfunction

function! ropewalk#navigate#file_other_window(how) abort
  call ropewalk#navigate#visit(s:pick_file(a:how), 'new')
endfunction

" An unsaved buffer that can't be hidden keeps its window.
function! s:enter(buffer) abort
  if a:buffer != bufnr('%')
    let must_split = &modified && !&hidden && len(win_findbuf(bufnr('%'))) == 1
    execute printf('silent keepjumps %s %d', must_split ? 'sbuffer' : 'buffer', a:buffer)
    setlocal buflisted
  endif
endfunction

function! s:definitions() abort
  return ropewalk#daemon#request('assist/definition', ropewalk#place#assist()).locations
endfunction

function! s:go_to_one(locations) abort
  if empty(a:locations)
    return ropewalk#say('No definition was found.')
  endif
  let index = len(a:locations) == 1 ? 0 : ropewalk#prompt#pick('Definition',
        \ map(copy(a:locations), {_, each -> s:label(each) . '  ' . trim(get(each, 'text', ''))}), '')
  let location = a:locations[index]
  call ropewalk#navigate#visit(location, resolve(location.path) ==# resolve(expand('%:p')) ? '' : s:new_window())
endfunction

function! s:new_window() abort
  let split = '' . ropewalk#option('goto_def_newwin')
  if split !=# '' && split !=# '0'
    return split
  endif
  return ropewalk#option('open_files_in_tabs') ? 'tabnew' : ''
endfunction

function! s:label(location) abort
  return fnamemodify(a:location.path, ':~:.') . ':' . a:location.line
endfunction

function! s:tree(class, direction, mark, depth) abort
  let rows = []
  for next in a:class[a:direction]
    let rows += [[repeat('  ', a:depth - 1) . a:mark . next.name, next]] + s:tree(next, a:direction, a:mark, a:depth + 1)
  endfor
  return rows
endfunction

function! s:pick_file(how) abort
  let root = ropewalk#project#root()
  let params = {'root': root, 'python': a:how.count < 0 ? v:false : v:true}
  let files = ropewalk#daemon#request('project/files', params).files
  let labels = map(copy(files), {_, path -> join(reverse(split(strpart(path, len(root)), '/')), '<')})
  return {'path': files[ropewalk#prompt#pick('File', labels, a:how.argument)]}
endfunction
