;;; ropewalk-dialog.el --- The dialogs of ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; Draws whatever dialog the daemon describes.  Nothing here knows a refactoring.

;;; Code:

(require 'diff-mode)
(require 'ropewalk-results)

(defconst ropewalk--mendable-errors '(-32602 1001 1002)
  "The errors after which a dialog goes on: bad value, refusal, stale preview.")

(cl-defstruct (ropewalk--dialog (:constructor ropewalk--make-dialog (root view)) (:copier nil))
  root view problem result)

(defun ropewalk--dialog-get (dialog key)
  "Return as a list the array under KEY in the daemon's view of DIALOG."
  (ropewalk--list (ropewalk--dialog-view dialog) key))

(defun ropewalk--dialog-fields (dialog)
  "Return the questions and the options of DIALOG."
  (append (ropewalk--dialog-get dialog :questions) (ropewalk--dialog-get dialog :options)))

(defun ropewalk--where (needs)
  "Save the project's buffers, and return the place for a command with NEEDS."
  (let* ((path (if (equal needs "nothing") (progn (ropewalk--file) nil) (ropewalk--required-file)))
         (root (ropewalk--root))
         (has-region (use-region-p)))
    (ropewalk--save-buffers root)
    (when path
      (ropewalk--require-saved))
    (append (list :root root :path path)
            (cond ((member needs '("nothing" "path")) nil)
                  ((or has-region (and (equal needs "range") (not transient-mark-mode) (mark)))
                   (list :position (ropewalk--position (region-beginning))
                         :end (ropewalk--position (region-end))))
                  (t (list :position (ropewalk--position (point))))))))

(defun ropewalk--start-dialog (name skips-questions)
  "Run the daemon's command NAME here.  With SKIPS-QUESTIONS, ask none first."
  (ropewalk--file)
  (let ((command (or (cl-find name (ropewalk--request-list :command/list nil :commands)
                              :key (lambda (each) (plist-get each :name)) :test #'equal)
                     (user-error "This version of the daemon has no command %s" name))))
    (ropewalk--run-dialog name (ropewalk--where (plist-get command :needs)) skips-questions)))

(defun ropewalk-refactor (&optional skips-questions)
  "Choose from the commands that apply at point or to the region.
With a prefix argument SKIPS-QUESTIONS, go straight to the choice of action."
  (interactive "P")
  (let* ((where (ropewalk--where "position"))
         (choices (mapcar (lambda (each) (cons (plist-get each :title) (plist-get each :name)))
                          (ropewalk--request-list :command/list where :commands)))
         (completion-ignore-case t))
    (ropewalk--run-dialog (ropewalk--pick "Refactor" choices) where skips-questions)))

(defun ropewalk--run-dialog (name where skips-questions)
  "Run the command NAME at WHERE.  With SKIPS-QUESTIONS, ask none first."
  (let* ((root (plist-get where :root))
         (view (ropewalk--request :dialog/start (append (list :command name) where)))
         (dialog (ropewalk--make-dialog root view)))
    (deactivate-mark)
    (unwind-protect
        (save-window-excursion
          (unless skips-questions
            (dolist (question (ropewalk--dialog-get dialog :questions))
              (ropewalk--ask-field dialog question)))
          (while (not (ropewalk--dialog-result dialog))
            (ropewalk--act dialog (ropewalk--read-action dialog))))
      (unless (ropewalk--dialog-result dialog)
        (ropewalk--post :dialog/cancel (list :dialogId (plist-get view :dialogId))))
      (when-let* ((panel (get-buffer "*ropewalk-dialog*")))
        (kill-buffer panel)))
    (let ((result (ropewalk--dialog-result dialog)))
      (cond ((eq result 'cancelled) (message "Cancelled"))
            ((plist-member result :locations)
             (ropewalk--show-locations root (plist-get view :title) (ropewalk--list result :locations)))
            (t (ropewalk--show-outcome root result t))))))

(defun ropewalk--read-lines (prompt initial)
  "Ask with PROMPT for several lines, starting from INITIAL."
  (let ((keys (make-sparse-keymap)))
    (set-keymap-parent keys minibuffer-local-map)
    (define-key keys "\C-j" #'newline)
    (read-from-minibuffer (concat prompt " (C-j starts a line): ") initial keys)))

(defun ropewalk--read-field (field value)
  "Ask for the value of FIELD, which is VALUE now."
  (cl-destructuring-bind (&key prompt kind choices &allow-other-keys) field
    (pcase kind
      ("lines" (ropewalk--read-lines prompt value))
      ((or "boolean" "choice")
       (let ((words (if (equal kind "boolean") '("yes" "no") (append choices nil))))
         (completing-read (format-prompt "%s, %s" value prompt (string-join words "/"))
                          words nil nil nil nil value)))
      (_ (read-string (concat prompt ": ") value)))))

(defun ropewalk--ask-field (dialog field)
  "Ask for FIELD of DIALOG, until the daemon takes the value."
  (let ((key (intern (concat ":" (plist-get field :name)))))
    (while (progn
             (ropewalk--draw dialog)
             (not (ropewalk--update dialog :dialog/set
                                    (list :values (list key (ropewalk--read-field field (plist-get field :value))))))))))

(defun ropewalk--read-action (dialog)
  "Ask what to do in DIALOG: an action, or the name of a field."
  (ropewalk--draw dialog)
  (let ((words (append (ropewalk--dialog-get dialog :actions) '("batchset")
                       (mapcar (lambda (field) (plist-get field :name)) (ropewalk--dialog-fields dialog)))))
    (completing-read (format-prompt "Choose what to do" (car words)) words nil t nil nil (car words))))

(defun ropewalk--act (dialog action)
  "Do ACTION in DIALOG."
  (pcase action
    ("cancel" (setf (ropewalk--dialog-result dialog) 'cancelled))
    ("batchset"
     (ropewalk--update dialog :dialog/batchset (list :text (ropewalk--read-lines "Lines of `name value'" nil))))
    ((or "perform" "search" "preview")
     (when (or (not (equal action "preview")) (ropewalk--preview dialog))
       (setf (ropewalk--dialog-result dialog)
             (ropewalk--dialog-call dialog :dialog/perform nil
                                    (apply-partially #'ropewalk--show-late (ropewalk--dialog-root dialog))))))
    (_ (ropewalk--ask-field dialog (cl-find action (ropewalk--dialog-fields dialog)
                                            :key (lambda (field) (plist-get field :name)) :test #'equal)))))

(defun ropewalk--preview (dialog)
  "Show what DIALOG would change.  Return non-nil if the user wants that."
  (when-let* ((preview (ropewalk--dialog-call dialog :dialog/preview nil)))
    (ropewalk--draw dialog)
    (with-current-buffer (get-buffer-create "*ropewalk-preview*")
      (unwind-protect
          (save-window-excursion
            (insert (plist-get preview :description) "\n")
            (dolist (warning (ropewalk--list preview :warnings))
              (insert "Warning: " (ropewalk--explain warning) "\n"))
            (insert (replace-regexp-in-string "\r$" "" (plist-get preview :diff)))
            (goto-char (point-min))
            (setq default-directory (file-name-as-directory (ropewalk--dialog-root dialog)))
            (diff-mode)
            (setq buffer-read-only t)
            (pop-to-buffer-same-window (current-buffer))
            (y-or-n-p "Do the changes? "))
        (kill-buffer "*ropewalk-preview*")))))

(defun ropewalk--update (dialog method params)
  "Set values of DIALOG by METHOD with PARAMS.  Return nil if they are bad."
  (when-let* ((view (ropewalk--dialog-call dialog method params)))
    (setf (ropewalk--dialog-view dialog) view)))

(defun ropewalk--dialog-call (dialog method params &optional on-late-result)
  "Return the result of METHOD with PARAMS for DIALOG.
After an error that another value may mend, note it and return nil.
For ON-LATE-RESULT see `ropewalk--call'."
  (let* ((id (plist-get (ropewalk--dialog-view dialog) :dialogId))
         (reply (ropewalk--call method (append (list :dialogId id) params) on-late-result))
         (failure (plist-get reply :error))
         (problem (and failure (ropewalk--explain failure))))
    (when failure
      (unless (and (memq (plist-get failure :code) ropewalk--mendable-errors) (ropewalk--dialog-fields dialog))
        (user-error "%s" problem))
      (let ((inhibit-message t))
        (message "%s" problem)))
    (setf (ropewalk--dialog-problem dialog) problem)
    (plist-get reply :result)))

(defun ropewalk--field-lines (fields)
  "Return a line for each of FIELDS, with its name, value and prompt in columns."
  (let* ((names (mapcar (lambda (field) (plist-get field :name)) fields))
         (values (mapcar (lambda (field) (string-replace "\n" "\\n" (or (plist-get field :value) ""))) fields))
         (layout (format "  %%-%ds  %%-%ds  %%s"
                         (apply #'max 1 (mapcar #'string-width names))
                         (min 30 (apply #'max 1 (mapcar #'string-width values))))))
    (cl-mapcar (lambda (field name value)
                 (format layout (propertize name 'face 'font-lock-variable-name-face)
                         (propertize value 'face 'font-lock-string-face)
                         (propertize (plist-get field :prompt) 'face 'shadow)))
               fields names values)))

(defun ropewalk--draw (dialog)
  "Show the values of DIALOG, and its problem, above the minibuffer."
  (let ((fields (ropewalk--dialog-fields dialog)))
    (with-current-buffer (get-buffer-create "*ropewalk-dialog*")
      (erase-buffer)
      (dolist (line (ropewalk--field-lines fields))
        (insert line "\n"))
      (insert "  " (string-join (ropewalk--dialog-get dialog :actions) ", ") ", batchset"
              (if fields ", or a name above" ""))
      (when-let* ((problem (ropewalk--dialog-problem dialog)))
        (insert "\n" (propertize problem 'face 'error)))
      (goto-char (point-min))
      (setq word-wrap t
            cursor-in-non-selected-windows nil
            mode-line-format (concat " " (plist-get (ropewalk--dialog-view dialog) :title)))
      (when-let* ((window (display-buffer (current-buffer) '((display-buffer-reuse-window display-buffer-at-bottom)))))
        (fit-window-to-buffer window nil 1)))))

(provide 'ropewalk-dialog)
;;; ropewalk-dialog.el ends here
