" Adding imports to the unsaved buffer.

function! ropewalk#autoimport#require_enabled() abort
  if !ropewalk#option('enable_autoimport')
    call ropewalk#fail('Auto-import is off. Set g:ropevim_enable_autoimport to 1.')
  endif
endfunction

" :RopeAutoImport
function! ropewalk#autoimport#word(how) abort
  call ropewalk#autoimport#require_enabled()
  let name = empty(a:how.argument) ? matchstr(getline('.'), '\k*\%' . col('.') . 'c\k*') : a:how.argument
  if empty(name)
    call ropewalk#fail('The cursor is on no name.')
  endif
  let params = {'name': name, 'path': ropewalk#place#assist().path}
  let chosen = ropewalk#autoimport#choose(name, ropewalk#daemon#request('autoimport/search', params).candidates)
  call ropewalk#say(printf(ropewalk#autoimport#add(chosen) ? 'Imported %s.' : '%s is imported already.', name))
endfunction

" The name, module and kind of one of {candidates}. It asks if there are several.
function! ropewalk#autoimport#choose(name, candidates) abort
  if empty(a:candidates)
    call ropewalk#fail(printf('No module has a global named %s.', a:name))
  endif
  let modules = map(copy(a:candidates), {_, each -> each.kind ==# 'module' ? each.statement : each.module})
  return s:identity(a:candidates[len(modules) == 1 ? 0 : ropewalk#prompt#pick('Module for ' . a:name, modules, '')])
endfunction

" Imports a candidate or a proposal. Gives false if the import was there.
function! ropewalk#autoimport#add(chosen) abort
  let place = ropewalk#place#assist()
  let params = extend(s:identity(a:chosen), {'path': place.path, 'text': place.text})
  let edits = ropewalk#daemon#request('autoimport/edit', params).edits
  call ropewalk#buffers#edit(edits)
  return !empty(edits)
endfunction

function! ropewalk#autoimport#generate(how) abort
  call ropewalk#autoimport#require_enabled()
  let result = ropewalk#daemon#request('autoimport/generate', {
        \ 'root': ropewalk#project#root(),
        \ 'modules': ropewalk#option('autoimport_modules'),
        \ 'underlineds': ropewalk#option('autoimport_underlineds') ? v:true : v:false,
        \ })
  let summary = printf('Indexed %s in %s.', ropewalk#plural(result.names, 'name'), ropewalk#plural(result.modules, 'module'))
  call ropewalk#say(join([summary] + map(result.warnings, 'v:val.message')))
endfunction

function! s:identity(chosen) abort
  return filter(copy(a:chosen), {key -> index(['name', 'module', 'kind'], key) >= 0})
endfunction
