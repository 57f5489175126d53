;;; ropewalk-navigate.el --- Going places with ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; Definitions, globals, classes and files.

;;; Code:

(require 'ropewalk-autoimport)

(defun ropewalk--definitions ()
  "Return the locations that define the name at point."
  (ropewalk--request-list :assist/definition (ropewalk--assist-place) :locations))

(defun ropewalk--location-label (location)
  "Return the file and the line of LOCATION."
  (format "%s:%d" (ropewalk--shown-path (plist-get location :path)) (plist-get location :line)))

(defun ropewalk--go-to-one (locations)
  "Go to one of LOCATIONS.  Ask if there are several."
  (let ((location
         (cond ((null locations) (user-error "No definition was found"))
               ((null (cdr locations)) (car locations))
               (t (ropewalk--pick
                   "Definition"
                   (mapcar (lambda (each)
                             (cons (concat (ropewalk--location-label each) "  " (ropewalk--location-text each)) each))
                           locations))))))
    (ropewalk--visit location
                     (unless (and buffer-file-name (file-equal-p buffer-file-name (plist-get location :path)))
                       (or ropewalk-goto-def-newwin (and ropewalk-open-files-in-tabs 'tabnew))))))

(defun ropewalk-goto-definition ()
  "Go to the definition of the name at point.  \\[ropewalk-pop-mark] comes back."
  (interactive)
  (ropewalk--go-to-one (ropewalk--definitions)))

(defun ropewalk-pop-mark ()
  "Go back to before the last jump."
  (interactive)
  (call-interactively (if (fboundp 'xref-go-back) 'xref-go-back 'xref-pop-marker-stack)))

(defun ropewalk-definition-location (&optional show)
  "Return (FILE LINE) of the definition of the name at point.
With SHOW, show it too."
  (interactive "p")
  (let ((location (car (ropewalk--definitions))))
    (ropewalk--answer (and location (list (plist-get location :path) (plist-get location :line))) show)))

(defun ropewalk--globals (&rest params)
  "Return the project's global names that match PARAMS, as candidates."
  (ropewalk--request-list :autoimport/search
                          (append (list :root (ropewalk--root) :projectOnly t :limit 1000000) params)
                          :candidates))

(defun ropewalk--global-names ()
  "Return the project's global names."
  (delete-dups (mapcar (lambda (each) (plist-get each :name)) (ropewalk--globals :name "" :prefix t))))

(defun ropewalk--locate (candidate)
  "Return the locations that define CANDIDATE."
  (if-let* ((location (plist-get candidate :location)))
      (list (append location (list :text (plist-get candidate :name))))
    (ropewalk--request-list :autoimport/locate
                            (append (list :root (ropewalk--root)) (ropewalk--identity candidate)) :locations)))

(defun ropewalk-jump-to-global ()
  "Ask for a global name of the project, and go to its definition."
  (interactive)
  (ropewalk--require-autoimport)
  (let ((name (ropewalk--pick "Global name" (mapcar (lambda (name) (cons name name)) (ropewalk--global-names)))))
    (ropewalk--go-to-one (ropewalk--locate (ropewalk--choose-candidate name (ropewalk--globals :name name))))))

(defun ropewalk--class-rows (class direction mark indent)
  "Return (LABEL . LOCATION) for the classes in DIRECTION from CLASS.
Each label starts with INDENT and MARK."
  (cl-loop for next across (plist-get class direction)
           collect (ropewalk--class-row next (concat indent mark))
           append (ropewalk--class-rows next direction mark (concat indent "  "))))

(defun ropewalk--class-row (class lead)
  "Return (LABEL . LOCATION) for CLASS, where the label has LEAD in front."
  (let ((location (plist-get class :location)))
    (cons (format "%-30s  %s" (concat lead (plist-get class :name)) (ropewalk--location-label location)) location)))

(defun ropewalk-type-hierarchy ()
  "Show the bases and the subclasses of the class at point, and go to one."
  (interactive)
  (let ((class (ropewalk--request :hierarchy/types (ropewalk--assist-place)))
        (completions-format 'one-column))
    (ropewalk--go-to-one
     (list (ropewalk--pick "Class (^ base, v subclass)"
                           (append (nreverse (ropewalk--class-rows class :bases "^ " ""))
                                   (list (ropewalk--class-row class ""))
                                   (ropewalk--class-rows class :subclasses "v " "")))))))

(defun ropewalk--read-file (only-python)
  "Ask for a file of the project, or with ONLY-PYTHON for a Python file."
  (let* ((root (ropewalk--root))
         (params (list :root root :python (ropewalk--json-boolean only-python))))
    (ropewalk--pick "File"
                    (mapcar (lambda (path)
                              (cons (string-join (nreverse (split-string (substring path (length root)) "/" t)) "<")
                                    path))
                            (ropewalk--request-list :project/files params :files)))))

(defun ropewalk-find-file (&optional only-python)
  "Open a file of the project.
A prefix argument ONLY-PYTHON offers no others."
  (interactive "P")
  (find-file (ropewalk--read-file only-python)))

(defun ropewalk-find-file-other-window (&optional only-python)
  "Like `ropewalk-find-file' with ONLY-PYTHON, but in another window."
  (interactive "P")
  (find-file-other-window (ropewalk--read-file only-python)))

(provide 'ropewalk-navigate)
;;; ropewalk-navigate.el ends here
